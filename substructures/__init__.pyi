from ._files import InputError as InputError
from ._loader import load_rule_book as load_rule_book
from ._loader import read_rule_book as read_rule_book
from ._loader import room_types as room_types
from ._rulebook import RuleBook as RuleBook
