"""Every kind of table, by the key under which a problem file names it."""

from recovery_cli.reading.tables.columns import shop_vocabulary as shop
from recovery_cli.reading.tables.columns.vocabulary import CHANGEOVERS, ORDERS, PRODUCTS, REPAIRS

_OF_SHOPS = (shop.STEPS, shop.OPERATIONS, shop.CREWS, shop.MATERIALS, shop.DELIVERIES, shop.TRUCKS)
KINDS = {kind.section: kind for kind in (PRODUCTS, ORDERS, CHANGEOVERS, REPAIRS, *_OF_SHOPS)}
