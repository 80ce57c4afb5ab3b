"""Records as JSON, under the column names of the tables, checked by the model as in the admin."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError as ModelValidationError
from django.db import models
from django.utils.translation import gettext as _
from rest_framework import serializers

from assetmaint.api.fields import DayField, KeyField, MomentField, NumberField, key_name


class Body(serializers.Serializer):
    """Refuses a field that does not exist, since ignoring it would pass a misspelt change for done."""

    def to_internal_value(self, data: Any) -> Any:
        if unknown := sorted(set(data) - set(self.fields)):
            raise serializers.ValidationError({name: [_("There is no such field.")] for name in unknown})
        return super().to_internal_value(data)


class RecordSerializer(Body, serializers.ModelSerializer):
    """`renamed` maps a column's name to the model's field, where they differ.

    `within` names, for a key that is unique only inside another record, the field that both share.
    """

    instance: Any
    renamed: dict[str, str] = {}
    within: dict[str, str] = {}

    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.FloatField: NumberField,
        models.DateTimeField: MomentField,
        models.DateField: DayField,
    }

    def get_extra_kwargs(self) -> dict[str, Any]:
        extra = super().get_extra_kwargs()
        for name, source in self.renamed.items():
            extra[name] = extra.get(name, {}) | {"source": source}
        return extra

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, extra: Any) -> tuple[Any, Any]:
        return extra, {}  # the model checks its own keys

    def get_validators(self) -> list[Any]:
        return []

    def build_relational_field(self, field_name: str, relation_info: Any) -> tuple[Any, dict[str, Any]]:
        field_class, kwargs = super().build_relational_field(field_name, relation_info)
        if key_name(relation_info.related_model) is None:
            return field_class, kwargs
        kept = {k: v for k, v in kwargs.items() if k in ("required", "allow_null", "read_only", "help_text")}
        return KeyField, kept | {"model": relation_info.related_model}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        record = self.instance or self.Meta.model()
        fixed = self.fixed_fields(record) if record.pk else []
        for field in self._writable_fields:
            if field.source in attrs:
                before = getattr(record, field.source, None) if field.source in fixed else None
                self.assign(record, field, attrs[field.source])
                if field.source in fixed and getattr(record, field.source) != before:
                    cause = _("This cannot be changed on this record, or not with your roles.")
                    raise serializers.ValidationError({field.field_name: [cause]})
        written = {field.source for field in self._writable_fields}
        try:
            record.full_clean(exclude={field.name for field in record._meta.fields} - written)
        except ModelValidationError as error:
            names = {source: name for name, source in self.renamed.items()}
            causes = {names.get(source, source): found for source, found in error.error_dict.items()}
            raise ModelValidationError(causes) from None
        self.checked = record
        return attrs

    def fixed_fields(self, record: models.Model) -> list[Any]:
        """What the admin shows this user as read only, such as a family's cycle to anyone but a manager."""
        if not admin.site.is_registered(type(record)):
            return []
        page = admin.site.get_model_admin(type(record))
        return list(page.get_readonly_fields(self.context["request"], record))

    def assign(self, record: models.Model, field: serializers.Field, value: Any) -> None:
        if isinstance(field, KeyField) and value is not None:
            found = field.model._default_manager.filter(**{field.key: value}, **self.scope(record, field))
            if (related := found.first()) is None:
                cause = _("No %(record)s has the key %(key)s here.")
                values = {"record": field.model._meta.verbose_name, "key": value}
                raise serializers.ValidationError({field.field_name: [cause % values]})
            value = related
        setattr(record, field.source, value)

    def scope(self, record: Any, field: KeyField) -> dict[str, Any]:
        shared = self.within.get(field.field_name)
        return {shared: getattr(record, f"{shared}_id")} if shared else {}

    def save(self, **kwargs: Any) -> models.Model:
        self.checked.save()
        self.checked.refresh_from_db()  # saving derives links, numbers and costs
        self.instance = self.checked
        return self.checked


class ResultSerializer(RecordSerializer):
    """What a job or a decision stored, which no request writes."""

    def get_extra_kwargs(self) -> dict[str, Any]:
        return {name: {"read_only": True} for name in self.Meta.fields}


def serializer_for(model: type[models.Model], *fields: str, **options: Any) -> type[RecordSerializer]:
    """The serializer of a record that needs nothing but its fields, `renamed` and `within`."""
    meta = type("Meta", (), {"model": model, "fields": ["id", *fields]})
    return type(f"{model.__name__}Serializer", (RecordSerializer,), {"Meta": meta} | options)
