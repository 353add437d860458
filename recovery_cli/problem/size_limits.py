"""How large an input may be."""

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_DEPTH = 20
MAX_PRODUCTS = 50_000
MAX_LOTS = 1_000_000
MAX_LATER_STOPS = 1_000

TOO_MANY_PRODUCTS = f"more than the limit of {MAX_PRODUCTS:,} products"

# No valid problem within the limits above comes near these. They end the reading of a file that
# is small in bytes but would take long to unfold.
MAX_VALUES = 2_000_000
MAX_LIST_ITEMS = MAX_PRODUCTS + 2 * MAX_LATER_STOPS
MAX_KEYS = 1_000
MAX_TABLE_CELLS = 20_000_000
MAX_VALUE_LENGTH = 200
MAX_NAME_LENGTH = 1_000
