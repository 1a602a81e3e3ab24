"""A seeded mutator that knows the structure of parsed data, so that most of what it makes gets past the parser."""

import copy
import json
import re
from xml.etree import ElementTree

# The ends of the ranges that the formats allow, and what lies just beyond them.
NUMBERS = (0, 1, -1, 2, 0.001, 1e-9, 1e-300, 0.5, 16, 20, 40, 100, 120, -180, 1000, 10_000, 1e9, -1e9, 2**63, 1e300)
TEXTS = ("", " ", "../x", "[red]", "[/red]", "$a^{$", "a/b", "a:2", "\0", "\n", "\x1b[2J", "é椅\U0001f6cf", "x" * 300)
STRANGERS = (None, True, [], {}, [[]], "1", 1, float("nan"), float("inf"))


def _places(value):
    """Each container with each of its keys, and the name that the value there goes by."""
    stack = [(value, "")]
    while stack:
        holder, name = stack.pop()
        for key in holder if isinstance(holder, dict) else range(len(holder)):
            inner = key if isinstance(key, str) else f"{name}[]"
            yield holder, key, inner
            if isinstance(holder[key], dict | list):
                stack.append((holder[key], inner))


def _like(value, words, rng):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return rng.choice([rng.choice(NUMBERS), -value, value * rng.choice([0.01, 0.5, 3, 100]), value + 1])
    if isinstance(value, str):
        if " " in value and rng.random() < 0.7:
            return value.replace(rng.choice(value.split(" ")), rng.choice([*words, "2", "99", "it"]), 1)
        return rng.choice(rng.choice([TEXTS, words]))
    if isinstance(value, list):
        return rng.choice([value[:1], value[::-1], value[1:], copy.deepcopy(value) * rng.choice([2, 5, 40]), []])
    return {}


def mutated(data, rng):
    data = copy.deepcopy(data)
    for _ in range(rng.choice([1, 1, 2, 3])):
        by_name = {}
        for holder, key, name in _places(data):
            by_name.setdefault(name, []).append((holder, key))
        if not by_name:
            break
        # By name first, or a house's thousand coordinates would get all the attention.
        namesakes = rng.choice(list(by_name.values()))
        holder, key = rng.choice(namesakes)
        texts = (holder[key] for places in by_name.values() for holder, key in places if isinstance(holder[key], str))
        words, way = sorted({*texts, *by_name}), rng.random()
        if way < 0.55:
            holder[key] = _like(holder[key], words, rng)
        elif way < 0.65:
            value = _like(holder[key], words, rng)
            for other, its_key in namesakes:
                other[its_key] = copy.deepcopy(value)
        elif way < 0.77:
            other, its_key = rng.choice(namesakes)
            holder[key] = copy.deepcopy(other[its_key])
        elif way < 0.87:
            del holder[key]
        elif way < 0.94 and isinstance(holder, dict):
            holder[_like(key, words, rng)] = holder.pop(key)
        else:
            holder[key] = copy.deepcopy(rng.choice(STRANGERS))
    return data


def damaged(content, rng):
    """Bytes that were cut off, or have a stretch lost, doubled or overwritten."""
    start = rng.randrange(len(content))
    head, stretch, tail = content[:start], content[start : start + 8], content[start + 8 :]
    return rng.choice([head, head + tail, head + 2 * stretch + tail, head + rng.randbytes(len(stretch)) + tail])


def as_json(data):
    return json.dumps(data).encode()


def as_toml(data):
    """Unlike a library's writer, it writes what TOML cannot hold, too."""

    def inline(value):
        if isinstance(value, dict):
            return "{" + ", ".join(pairs(value)) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(inline, value)) + "]"
        return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)

    def pairs(table):
        return (f"{inline(key)} = {inline(value)}" for key, value in table.items())

    return "\n".join(pairs(data)).encode()


def from_xml(text):
    def table(element):
        values = {key: float(x) if re.fullmatch(r"[-\d.]+", x) else x for key, x in element.attrib.items()}
        return values | {"tag": element.tag, "children": list(map(table, element))}

    return table(ElementTree.fromstring(text))


def as_xml(data):
    def text(table):
        if not isinstance(table, dict):
            return str(table)
        tag, children = table.get("tag"), table.get("children")
        values = "".join(f' {key}="{value}"' for key, value in table.items() if key not in ("tag", "children"))
        return f"<{tag}{values}>{''.join(map(text, children)) if isinstance(children, list) else ''}</{tag}>"

    return text(data).encode()
