"""The built-in example: the orders of a made-up shop."""

from random import Random

from treemine import Forest
from treemine.plugin import Factories, hookimpl
from treemine.reading import Builder, Dataset, Reading

_ORDERS = 200


class Demo:
    """200 orders of a made-up shop. An item lies loose, in a parcel or in a gift box."""

    def load(self, reading: Reading) -> Forest:
        return reading.generate(_write)


def _write(trees: Builder) -> None:
    chance = Random(7).random
    for _ in range(_ORDERS):
        trees.extend(Forest.parse(_order(chance(), chance(), chance())))


def _order(basket: float, packing: float, paying: float) -> str:
    if basket < 0.45:
        items = "laptop(warranty),charger"
    elif basket < 0.8:
        items = "camera(lens),tripod"
    else:
        items = "book"
    if packing < 0.4:
        items = f"parcel({items})"
    elif packing < 0.6:
        items = f"parcel(giftbox({items}))"
    payment = "card" if paying < 0.7 else "invoice" if paying < 0.9 else "voucher"
    return f"order(customer,{items},payment({payment}))"


@hookimpl
def treemine_dataset() -> Factories[Dataset]:
    return {"demo": Demo}
