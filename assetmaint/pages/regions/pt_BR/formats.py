# Django's own spell out the month, which is too wide for a list.
DATE_FORMAT = "d/m/Y"
DATETIME_FORMAT = "d/m/Y H:i"
