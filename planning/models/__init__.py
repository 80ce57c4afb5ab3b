from planning.models.inputs import Action, Decision, Limit, Rule

__all__ = ["Action", "Decision", "Limit", "Rule"]
