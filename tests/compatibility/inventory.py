"""What a build's command line offers, in a form that two releases can be compared in."""

import re

# The flags at the start of a line of help: "-o FILE, --output FILE" or "-n, --events N".
FLAG_LINE = re.compile(r"^  (--?[a-z]\S*(?: \S+)*?)(?:  |$| [A-Z][a-z])", re.M)
JSON_TYPES = {
    dict: "object",
    list: "array",
    str: "string",
    int: "number",
    float: "number",
    bool: "boolean",
}


def flags_in(command, text):
    for line in FLAG_LINE.findall(text):
        forms = [form.split() for form in line.split(", ")]
        value = forms[-1][1] if forms[-1][1:] else ""
        for flag, *_ in forms:
            yield f"{command} {flag}" + " VALUE" * bool(value)
            if "|" in value or value.startswith("{"):
                yield from (f"{command} {flag} {word}" for word in re.findall(r"[\w-]+", value))


def commands_of(build):
    return [*re.findall(r"^  ([a-z]+)  ", build.run("ktmerge", "--help"), re.M), "tune"]


def flags_of(build, command):
    return sorted({command, *flags_in(command, build.run(*build.command(f"{command} --help")))})


def schemes_of(build):
    refusal = build.attempt("ktmerge", "run", "--scheme=x", "--output=none").stderr
    return re.search("The schemes are (.*?);", refusal)[1].split(", ")


def json_types(value, path="", found=None):
    """By path, the type of each value. null stands for a value of any type that is not known."""
    found = {} if found is None else found
    if found.get(path) is None:
        found[path] = JSON_TYPES.get(type(value))
    if isinstance(value, dict):
        for key, member in value.items():
            json_types(member, f"{path}.{key}", found)
    elif isinstance(value, list):
        for element in value:
            json_types(element, f"{path}[]", found)
    return found


def keys_in(card):
    return re.findall(r"^([\w-]+):", card.read_text(), re.M)


def settings_in(les_houches):
    """The settings that a file of ours states, as text by key."""
    card = les_houches.read_text().split("<ktmerge_card>")[1].split("</ktmerge_card>")[0]
    return dict(re.findall(r"^([\w-]+): (.*)$", card, re.M))
