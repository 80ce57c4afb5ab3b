"""Forecasts of the failures that vegetation causes on overhead feeders."""

from .analysis import Analysis, analyse, trim_rates
from .history import AGE, History
from .pooled import TrimRates

__all__ = ["AGE", "Analysis", "History", "TrimRates", "analyse", "trim_rates"]
