"""Settings of Django REST framework and of the OpenAPI schema, which the site's settings import."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "assetmaint.api.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["assetmaint.api.access.RolePermissions"],
    "DEFAULT_PARSER_CLASSES": ["assetmaint.api.parsers.StorableJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": [
        "assetmaint.api.listing.StrictFilters",
        "rest_framework.filters.SearchFilter",
        "assetmaint.api.listing.StableOrdering",
    ],
    "DEFAULT_PAGINATION_CLASS": "assetmaint.api.listing.Paging",
    "DEFAULT_SCHEMA_CLASS": "assetmaint.api.schema.Schema",
    "EXCEPTION_HANDLER": "assetmaint.api.errors.handle",
    "NON_FIELD_ERRORS_KEY": "record",
    "COERCE_DECIMAL_TO_STRING": False,
    "URL_FORMAT_OVERRIDE": None,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "assetmaint",
    "DESCRIPTION": (
        "Records, imports, runs, fits, cycles, vegetation forecasts and plans. "
        "Send `Authorization: Bearer <token>`: a token can do what its user's roles allow."
    ),
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "GET_LIB_DOC_EXCLUDES": "assetmaint.api.schema.undescribed_bases",
    # Choices stay beside their fields: several apps have a "kind" or a "status" of their own.
    "POSTPROCESSING_HOOKS": [],
}
