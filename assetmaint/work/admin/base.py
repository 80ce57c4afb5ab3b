"""What the lists and forms of equipment, requests and orders share."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.paginator import Paginator
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext, ngettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextareaWidget

from assetmaint.assets.moments import MomentField
from assetmaint.messages import Refused
from assetmaint.pages.formats import say
from assetmaint.pages.records import RecordAdmin
from assetmaint.pages.report import Button, Form, Report
from assetmaint.pages.views import show
from assetmaint.work.labels import PRIORITIES, priority_label, status_badge

MOST_AT_ONCE = 500  # each record is checked and logged on its own, inside the request
REFUSALS_SHOWN = 5
FROM_RECORD = "_from_record"


def link(url: str, text: Any) -> str:
    return format_html('<a class="text-link" href="{}">{}</a>', url, text)


class KeysFirstPaginator(Paginator):
    """Sorts and skips bare keys, then reads the page's rows: far less to carry than whole rows."""

    def page(self, number: Any) -> Any:
        page: Any = super().page(number)
        rows: Any = self.object_list
        page.object_list = rows.filter(pk__in=list(page.object_list.values_list("pk", flat=True)))
        return page


class StepAdmin(RecordAdmin):
    """A long list whose records move by steps, taken from a record's buttons or on a selection."""

    change_form_outer_before_template = "work/record_head.html"
    list_before_template = "work/list_head.html"
    list_select_related = ()  # joins are made before sorting and paging; prefetching comes after
    list_prefetch: tuple[str, ...] = ()
    list_filter_submit = True
    paginator = KeysFirstPaginator
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    formfield_overrides = {
        **RecordAdmin.formfield_overrides,
        models.TextField: {"widget": UnfoldAdminTextareaWidget(attrs={"rows": 3})},
        models.DateTimeField: {"form_class": MomentField},
    }

    class Media:
        css = {"all": ["work/records.css"]}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related(*self.list_prefetch)

    def head(self, request: HttpRequest, record: Any) -> dict[str, Any]:
        """Context for the strip above a record's form: `buttons`, and `saves` that submit the form."""
        raise NotImplementedError

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if context.get("original") is not None and not context["is_popup"]:
            # A form with errors has written on its instance, so read what is stored.
            stored = self.model.objects.get(pk=context["original"].pk)
            context["head"] = self.head(request, stored)
        return super().render_change_form(request, context, *args, **kwargs)

    def step_button(self, label: Any, action: str, record: Any) -> Button:
        """Runs a bulk action on this one record, and comes back to it."""
        return Button(
            label,
            reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist"),
            post=True,
            fields={"action": action, ACTION_CHECKBOX_NAME: record.pk, FROM_RECORD: "yes"},
            permission=f"{self.opts.app_label}.change_{self.opts.model_name}",
        )

    def take_step(
        self,
        request: HttpRequest,
        selected: QuerySet[Any],
        step: Callable[..., Any],
        asks: type[forms.Form] | None = None,
    ) -> HttpResponseBase | None:
        """Call `step(record, **answers)` on each record. One that is refused is named, and stops no other."""
        records = list(selected[: MOST_AT_ONCE + 1])
        if len(records) > MOST_AT_ONCE:
            messages.error(
                request, gettext("Select at most %(count)d records at once.") % {"count": MOST_AT_ONCE}
            )
            return None
        title = self.get_actions(request)[request.POST["action"]][2]
        answers = {}
        if asks and records:
            form = _question(asks, request, records)
            if not form.is_valid():
                names = Truncator(", ".join(map(str, records))).chars(300)
                question = Form(title, form, title, help=getattr(form, "note", ""))
                back = (
                    records[0].get_absolute_url()
                    if request.POST.get(FROM_RECORD)
                    else request.get_full_path()
                )
                buttons = [Button(_("Back"), back)]
                return show(request, Report(title, names, [question], buttons=buttons, is_report=False))
            answers = {name: form.cleaned_data[name] for name in asks.base_fields}
        self._apply(request, records, lambda record: step(record, **answers), title)
        if request.POST.get(FROM_RECORD) and records:
            return redirect(records[0])
        return None

    def _apply(
        self, request: HttpRequest, records: list[Any], step: Callable[[Any], Any], title: Any
    ) -> None:
        refusals = []
        for record in records:
            try:
                with transaction.atomic():
                    step(record)
                    self.log_change(request, record, str(title))
            except Refused as refusal:
                refusals.append(f"{record}: {say(refusal.message)}")
        if done := len(records) - len(refusals):
            text = ngettext(
                "%(step)s: done for %(count)d record.", "%(step)s: done for %(count)d records.", done
            )
            messages.success(request, text % {"step": title, "count": done})
        for reason in refusals[:REFUSALS_SHOWN]:
            messages.error(request, reason)
        if (more := len(refusals) - REFUSALS_SHOWN) > 0:
            text = ngettext("%(count)d more was refused.", "%(count)d more were refused.", more)
            messages.error(request, text % {"count": more})


def _question(asks: type[forms.Form], request: HttpRequest, records: list[Any]) -> forms.Form:
    """The step's form, with the hidden fields that bring its answer back to the same action."""
    form = asks(request.POST if "_answered" in request.POST else None)
    carried = {
        "action": request.POST["action"],
        FROM_RECORD: request.POST.get(FROM_RECORD),
        "_answered": "yes",
    }
    for name, value in carried.items():
        form.fields[name] = forms.CharField(initial=value, required=False, widget=forms.HiddenInput)
    form.fields[ACTION_CHECKBOX_NAME] = forms.Field(
        initial=[str(record.pk) for record in records], widget=forms.MultipleHiddenInput
    )
    return form


class WorkForm(forms.ModelForm):
    TYPED_KEYS = {"equipment": "equipment_tag", "request": "request_number"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "priority" in self.fields:
            current = self.initial.get("priority") or ""
            choices = {"": "", current: current, **PRIORITIES}
            self.fields["priority"].widget = UnfoldAdminSelectWidget(choices=list(choices.items()))
        for name, typed in self.TYPED_KEYS.items():
            key = getattr(self.instance, typed, "")
            if name in self.fields and key and getattr(self.instance, name) is None:
                # Help text is written to the page unescaped.
                self.fields[name].help_text = format_html(
                    gettext("Entered as “{key}”, which matches no record yet."), key=key
                )

    def clean(self) -> Any:
        for name, typed in self.TYPED_KEYS.items():
            if name in self.changed_data and name in self.cleaned_data and self.cleaned_data[name] is None:
                setattr(self.instance, typed, "")
        return super().clean()


class WorkAdmin(StepAdmin):
    """Requests and orders."""

    ordering = ["-id"]
    view_on_site = False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.has_history())

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """Only a new record is asked its number: imports find records by it, so it must not change."""
        (title, first), *others = super().get_fieldsets(request, obj)
        return [(title, {"fields": [*first["fields"], *([] if obj else ["number"])]}), *others]

    @admin.display(description=_("status"), ordering="status")
    def state(self, record: Any) -> str:
        badge = status_badge(record)
        return format_html('<span class="am-badge am-{}">{}</span>', badge.tone, badge.value)

    @admin.display(description=pgettext_lazy("one piece", "Equipment"))
    def piece(self, record: Any) -> str | None:
        if record.equipment:
            return link(record.equipment.get_absolute_url(), record.equipment.tag)
        if record.equipment_tag:
            return gettext("%(tag)s (unknown)") % {"tag": record.equipment_tag}
        return getattr(record, "item", "") or None

    @admin.display(description=_("priority"), ordering="priority")
    def urgency(self, record: Any) -> str | None:
        return capfirst(priority_label(record)) or None

    @admin.display(description=_("description"))
    def summary(self, record: Any) -> str | None:
        return Truncator(record.description).chars(60) or None
