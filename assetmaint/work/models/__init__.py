from assetmaint.work.models.lines import Attachment, Labour, MaterialUse, ToolUse
from assetmaint.work.models.orders import ACTIVE, Order, OrderKind, OrderStatus, Request, RequestStatus
from assetmaint.work.models.resources import Crew, Material, TaskType, Technician, Tool

__all__ = [
    "ACTIVE",
    "Attachment",
    "Crew",
    "Labour",
    "Material",
    "MaterialUse",
    "Order",
    "OrderKind",
    "OrderStatus",
    "Request",
    "RequestStatus",
    "TaskType",
    "Technician",
    "Tool",
    "ToolUse",
]
