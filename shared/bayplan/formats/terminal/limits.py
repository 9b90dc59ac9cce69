"""The largest terminal file that is read. A full 24,000 TEU ship's BAPLIE is about 4 MB."""

MAX_BYTES = 32 * 1024 * 1024
MAX_SEGMENTS = 1_000_000
MAX_ELEMENTS = 6_000_000  # a BAPLIE has under four a segment
MAX_SEGMENT_CHARS = 10_000
MAX_GROUP_SEGMENTS = 2_000  # for one slot
MAX_SLOT_UNITS = 20  # bundled flats; the guides allow nine
MAX_MESSAGES = 50_000  # some senders make one message a container
MAX_UNPACKED_BYTES = 64 * 1024 * 1024
MAX_WORKBOOK_PARTS = 1_000
MAX_SHEETS = 100
MAX_COLUMNS = 200
MAX_CELLS = 3_000_000  # of a table, empty or not
MAX_ROW_CELLS = 16_384  # as in a spreadsheet
MAX_COMMENTS = 50_000  # on one sheet
MAX_WORDED_ROWS = 1_000  # of a table, with several cells but no figure
MAX_NOTES = 5_000  # lines of a table that are no rows
MAX_TITLE_ROWS = 100  # filled rows above a table's header
MAX_ERRORS = 100  # reading stops here
MAX_SOURCES = 2_000  # columns and kinds of segment that are accounted for
MAX_NAMED_COLUMNS = 200  # for one terminal
MAX_TABLES = 200  # with headers of their own, on one sheet
MAX_SUBSTANCES = 200  # in one container
