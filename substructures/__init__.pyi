from ._catalogs import newest_edition as newest_edition
from ._files import BackupWarning as BackupWarning, InputError as InputError, write_atomically as write_atomically
from ._rules import (
    RuleBook as RuleBook,
    load_rule_book as load_rule_book,
    read_rule_book as read_rule_book,
    room_types as room_types,
)
