from assetmaint.work.models.audits import Audit, RepeatedOrder
from assetmaint.work.models.lines import Attachment, Labour, MaterialUse, ToolUse
from assetmaint.work.models.orders import (
    ACTIVE,
    WORKED,
    Order,
    OrderKind,
    OrderStatus,
    Request,
    RequestStatus,
)
from assetmaint.work.models.resources import Crew, Material, TaskType, Technician, Tool

__all__ = [
    "ACTIVE",
    "WORKED",
    "Attachment",
    "Audit",
    "Crew",
    "Labour",
    "Material",
    "MaterialUse",
    "Order",
    "OrderKind",
    "OrderStatus",
    "RepeatedOrder",
    "Request",
    "RequestStatus",
    "TaskType",
    "Technician",
    "Tool",
    "ToolUse",
]
