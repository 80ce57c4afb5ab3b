"""Imports, exports and saved mappings in the REST API."""

from typing import Any

from django.http import FileResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from assetmaint.api.fields import SentenceField, SentencesField
from assetmaint.api.serializers import Body, ResultSerializer, serializer_for
from assetmaint.api.views import Readable, Records, resource, router
from assetmaint.imports import downloads, uploads
from assetmaint.imports.models import SavedMapping, Upload
from assetmaint.imports.saved import named_mapping, parse_mapping
from assetmaint.messages import Refused
from assetmaint.pages.formats import say
from assetmaint.tables.mapping import DATE_ORDERS, DECIMAL_MARKS
from assetmaint.tables.registry import export_names, input_tables

MAPPING_SETTINGS = ("date_order", "decimal", "time_zone", "create_missing", "new_family")


class ProblemSerializer(serializers.Serializer):
    sheet = serializers.CharField(source="source")
    row = serializers.IntegerField()
    column = serializers.CharField()
    value = serializers.CharField()
    cause = SentenceField()


class ImportReportSerializer(serializers.Serializer):
    tables = serializers.ListField(child=serializers.DictField())
    also_created = serializers.DictField(child=serializers.IntegerField())
    broken_links = serializers.DictField(child=serializers.IntegerField())
    notes = SentencesField()
    refused_rows = serializers.IntegerField()
    problems = ProblemSerializer(many=True, help_text="The first thousand.")


class ImportSerializer(ResultSerializer):
    class Meta:
        model = Upload
        fields = ["id", "name", "status", "uploaded", "uploaded_by", "run"]

    def to_representation(self, upload: Upload) -> dict[str, Any]:
        return super().to_representation(upload) | {"status": upload.state}


class ImportDetailSerializer(ImportSerializer):
    error = SentenceField(source="cause")
    report = ImportReportSerializer(read_only=True, allow_null=True)

    class Meta(ImportSerializer.Meta):
        fields = [*ImportSerializer.Meta.fields, "error", "report"]


class ConfirmSerializer(Body):
    skip_bad_rows = serializers.BooleanField(
        default=False, help_text="Load the good rows even if some are bad."
    )


class NewImportSerializer(ConfirmSerializer):
    file = serializers.FileField()
    table = serializers.ChoiceField(list(input_tables()), required=False)
    mapping = serializers.CharField(
        required=False, help_text="A saved or ready mapping's name, or a mapping's text."
    )
    dry_run = serializers.BooleanField(
        default=False, help_text="Only preview. It can be confirmed afterwards."
    )
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    decimal = serializers.ChoiceField(DECIMAL_MARKS, required=False)
    time_zone = serializers.CharField(required=False, max_length=60)
    create_missing = serializers.BooleanField(default=False)
    new_family = serializers.CharField(required=False, max_length=100)

    def validate_mapping(self, given: str) -> dict[str, Any]:
        is_text = given.startswith("{") or "\n" in given
        try:
            return (parse_mapping(given) if is_text else named_mapping(given)).to_dict()
        except Refused as refusal:
            raise serializers.ValidationError(say(refusal.message)) from None


class AnyAccept(DefaultContentNegotiation):
    """A download ignores `Accept`, and its errors are JSON as all others are."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


@resource("imports")
class Imports(Readable):
    """Uploaded files, newest first. Poll one until its status is neither `previewing` nor `importing`."""

    queryset = Upload.objects.select_related("run").defer("sheets")
    serializer_class = ImportSerializer
    detail_serializer = ImportDetailSerializer
    filters = ["uploaded", "uploaded_by"]
    ordering = ["-id"]
    parser_classes = [MultiPartParser]

    @extend_schema(request=NewImportSerializer, responses={status.HTTP_202_ACCEPTED: ImportDetailSerializer})
    def create(self, request: Request) -> Response:
        """Upload a file and queue its import. It needs the right to add and change each table's records."""
        given = self.body(NewImportSerializer)
        upload = uploads.receive(
            given["file"],
            request.user,
            given.get("mapping", {}) | {name: given[name] for name in MAPPING_SETTINGS if given.get(name)},
            preview=given["dry_run"],
            table=given.get("table", ""),
            skip_bad_rows=given["skip_bad_rows"],
        )
        return self.show(upload, ImportDetailSerializer, status.HTTP_202_ACCEPTED)

    @extend_schema(request=ConfirmSerializer, responses={status.HTTP_202_ACCEPTED: ImportDetailSerializer})
    @action(["post"], detail=True, parser_classes=Readable.parser_classes)
    def confirm(self, request: Request, pk: str) -> Response:
        """Import a file that was previewed."""
        upload = self.get_object()
        uploads.confirm(upload, request.user, **self.body(ConfirmSerializer))
        return self.show(upload, ImportDetailSerializer, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, content_negotiation_class=AnyAccept)
    def refused(self, request: Request, pk: str) -> HttpResponseBase:
        """The rows that a preview or `skip_bad_rows` refused, as a file to mend and load."""
        if path := uploads.refused_file(self.get_object()):
            return FileResponse(path.open("rb"), as_attachment=True)
        raise NotFound


@resource("mappings")
class Mappings(Records):
    """Saved mappings. `content` is the text of a `--mapping` file."""

    queryset = SavedMapping.objects.all()
    serializer_class = serializer_for(SavedMapping, "name", "content", "changed")
    filters = ["name"]


class Exports(viewsets.ViewSet):
    lookup_url_kwarg = "table"
    content_negotiation_class = AnyAccept

    @extend_schema(operation_id="exports_list", responses={200: OpenApiTypes.OBJECT})
    def list(self, request: Request) -> Response:
        """The address of each table and result that the caller may export."""
        names = [name for name in export_names() if downloads.may_export(request.user, name)]
        return Response({name: reverse("api:exports-detail", [name], request=request) for name in names})

    @extend_schema(
        parameters=[OpenApiParameter("table", location="path", enum=export_names())],
        responses={(200, "text/csv"): OpenApiTypes.STR},
    )
    def retrieve(self, request: Request, table: str) -> HttpResponseBase:
        """A whole table or result as CSV, as `export` writes it."""
        downloads.check_export(request.user, table)
        return downloads.csv_response(table)


router.register("exports", Exports, basename="exports")
