"""Reads an options file in YAML. cleave's dialect is laxer than a YAML library allows; see docs/options.md.

Only a file that cleave accepts has to come out right. Of any other this reads what it can, and leaves the
complaint to cleave.
"""
import re
from typing import Iterator

Node = str | list["Node"] | dict[str, "Node"]

QUOTED = r'''"(?:[^"]|"")*"|'(?:[^']|'')*\''''
KEY = re.compile(rf"({QUOTED}|.*?)\s*:(?:\s+|$)(.*)")
FLOW_TOKEN = re.compile(
    r'''"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[][{},]|[&*][^][{},\s]+|:(?=[][{},\s]|$)|(?<=["']):'''
    r"|(?=\S)(?:[^][{},:\s]|:(?![][{},\s]|$)|\s+(?=[^][{},:\s]))+")
ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|.)")
MOST_NESTING, MOST_OPTIONS = 16, 20_000  # cleave's own limits


def _without_comment(line: str) -> str:
    for match in re.finditer(rf"(?<![^\s\[{{,:])(?:{QUOTED})|(?<!\S)#", line):
        if match[0] == "#":
            return line[:match.start()].strip()
    return line.strip()


def _opened(text: str) -> int:
    return sum((token in "[{") - (token in "]}") for token in FLOW_TOKEN.findall(text))


def _scalar(text: str) -> str:
    """Outside braces, where a backslash stands for itself."""
    if not re.fullmatch(QUOTED, text):
        return text
    content = text[1:-1].replace(2 * text[0], text[0])
    return content.replace("\\\\", "\\") if text[0] == '"' else content


def _flow_scalar(token: str) -> str:
    if not token.startswith('"'):
        return _scalar(token)
    return ESCAPE.sub(lambda match: chr(int(match[1][1:], 16)) if match[1][1:] else match[1], token[1:-1])


def _put(mapping: dict[str, Node], name: str, value: Node) -> None:
    """A mapping's own names win over those that << merges, and earlier merges over later."""
    if name != "<<":
        earlier = mapping.get(name)
        while isinstance(earlier, dict) and isinstance(value, dict) and name in mapping:
            name += " "  # a block may be taken up again
        mapping[name] = value
        return
    for source in value if isinstance(value, list) else [value]:
        for key, merged in source.items() if isinstance(source, dict) else ():
            mapping.setdefault(key, merged)


class _Reader:
    def __init__(self, text: str) -> None:
        lines = text.replace("\u00a0", " ").split("\n")
        self.lines = [line for line in reversed(lines)
                      if not re.fullmatch(r"|---|\.\.\.|%YAML.*", _without_comment(line))]
        self.anchors: dict[str, Node] = {}

    def _indent(self) -> int:
        """Of the next line."""
        return len(self.lines[-1]) - len(self.lines[-1].lstrip(" ")) if self.lines else -1

    def _flow(self, tokens: list[str], depth: int) -> Node:
        """Takes one value from the end of the tokens."""
        if not tokens or tokens[-1] in (",", "]", "}") or depth > 2 * MOST_NESTING:
            return ""
        token = tokens.pop()
        if token.startswith("&"):
            self.anchors[token[1:]] = self._flow(tokens, depth + 1)
            return self.anchors[token[1:]]
        if token.startswith("*"):
            return self.anchors.get(token[1:], "")
        if token not in ("[", "{"):
            return _flow_scalar(token)
        items: list[Node] = []
        mapping: dict[str, Node] = {}
        while tokens and tokens[-1] not in ("]", "}"):
            items.append(self._flow(tokens, depth + 1))
            if tokens and tokens[-1] == ":":
                tokens.pop()
                name = items.pop()
                _put(mapping, name if isinstance(name, str) else "", self._flow(tokens, depth + 1))
            if tokens and tokens[-1] not in ("]", "}"):
                tokens.pop()
        del tokens[-1:]
        return items if token == "[" else mapping

    def _value(self, text: str, indent: int, depth: int) -> Node:
        """`text` is what follows a name at this indent. The value may go on in the next lines."""
        if anchor := re.match(r"&(\S+)\s*(?!&)", text):
            self.anchors[anchor[1]] = self._value(text[anchor.end():], indent, depth)
            return self.anchors[anchor[1]]
        if text.startswith("*"):
            return self.anchors.get(text[1:], "")
        if text.startswith(("|", ">")):
            parts = []
            while self._indent() > indent:
                parts.append(self.lines.pop().strip())
            return " ".join(parts)
        if re.fullmatch(r"\[[^][{}*&]*\]", text):
            return [_scalar(item.strip()) for item in re.findall(rf"(?:{QUOTED}|[^,])+", text[1:-1])]
        if text.startswith(("[", "{")):
            opened = _opened(text)
            while opened > 0 and self.lines:
                line = _without_comment(self.lines.pop())
                text, opened = f"{text} {line}", opened + _opened(line)
            return self._flow(FLOW_TOKEN.findall(text)[::-1], depth)
        return _scalar(text) if text else self.block(indent, depth + 1)

    def block(self, outer: int, depth: int) -> Node:
        """The lines under a name at the indent `outer`."""
        items: list[Node] = []
        mapping: dict[str, Node] = {}
        while self.lines and depth <= MOST_NESTING:
            indent, text = self._indent(), _without_comment(self.lines[-1])
            is_item = text.startswith("- ")
            if indent + is_item <= outer:
                break
            self.lines.pop()
            if is_item:
                items.append(self._value(text[2:].strip(), indent, depth + 1))
            elif text.startswith(("[", "{")):
                return self._value(text, indent, depth)
            elif entry := KEY.fullmatch(text):
                _put(mapping, _scalar(entry[1]), self._value(entry[2], indent, depth))
        return items or mapping or ""


def _flatten(mapping: dict[str, Node], prefix: str, depth: int) -> Iterator[tuple[str, str]]:
    for key, value in mapping.items():
        name = prefix + key.rstrip().removeprefix("-")
        if isinstance(value, dict) and value and depth < MOST_NESTING:
            yield from _flatten(value, f"{name}_", depth + 1)
        else:
            items = value if isinstance(value, list) else [value]
            yield name, ",".join(item for item in items if isinstance(item, str))


def yaml_options(text: str) -> list[tuple[str, str]]:
    """Names without their dash, and values, in the file's order."""
    root = _Reader(text).block(-1, 0)
    options = _flatten(root, "", 0) if isinstance(root, dict) else iter(())
    return [option for _, option in zip(range(MOST_OPTIONS), options)]
