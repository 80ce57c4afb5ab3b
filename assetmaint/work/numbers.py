from assetmaint.work.models import Order
from assetmaint.work.models.counters import next_numbers


def next_order_numbers(count: int) -> list[str]:
    """For `bulk_create`; `Order.save` numbers a single order by itself."""
    return next_numbers(Order, Order.NUMBER_PREFIX, count)
