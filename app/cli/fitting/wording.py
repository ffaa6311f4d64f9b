"""The library's messages in the command line's words: `--max-terms` where they say `max_terms`."""

import re
from collections.abc import Sequence

from app.formats.readers import ReadOptions
from cavitymap.models import Profile
from solver import SolverOptions, SwarmOptions

# Where each of the analysis's flags goes in a request's `analysis`.
ANALYSIS_PATHS: dict[str, tuple[str, ...]] = {
    **{name: ("ground", name) for name in ("unit_weight", "k0", "youngs_modulus", "poisson_ratio")},
    "surcharge": ("ground", "surcharge"),
    **{name: ("ground", "strength", name) for name in ("cohesion", "friction_angle", "tensile_strength")},
    "support_pressure": ("support_pressure",),
    **{
        f"lining_{name}": ("lining", name)
        for name in ("thickness", "youngs_modulus", "poisson_ratio", "unit_weight")
    },
    "relaxation": ("lining", "relaxation"),
    "volume_loss": ("volume_loss", "percent"),
    **{name: ("volume_loss", name) for name in ("ovalisation", "trough_width")},
    "datum_distance": ("datum_distance",),
}
_MODELS = (Profile, ReadOptions, SolverOptions, SwarmOptions)
_OPTIONS = {*ANALYSIS_PATHS, *(name for model in _MODELS for name in model.model_fields)}
_OPTIONS -= {"points", "bulges", "pso"}
_SWITCHES = {"half", "scan", "y_down", "strict", "clockwise", "polish", "sort"}

_NAME = "(?:{})".format("|".join(sorted(_OPTIONS, key=len, reverse=True)))
# "or else to false" belongs to the last switch named within so many characters.
_LOOK_BACK = 200
_PARTS = "analysis|ground|lining|volume_loss|profile|solver|pso"
# Many options are plain words too. One names the option only between such words as these.
_BEFORE = "set|give|raise|lower|leave|leaving|keep|with|without|neither|either|check|drop|use|it[ ]as"
_AFTER = "to|on|off|out|unset|if|or|nor|and|in|for|so|when|too"
# Every repeat is bounded, so the search is linear.
_MENTION = re.compile(
    rf"""
      # 'max_terms', quoted from the user's own file, stays as it is
      (?P<users_text> (?<!\w)'[^'\n]{{0,250}}'(?!\w) )
      # set half to false
    | (?<![\w-]) (?P<set> [Ss]et\ )? (?P<valued>{_NAME}) (?:\ to\ |:\ |\ )
      (?P<value> true\b | false\b | "\w{{1,20}}" (?!,?\ (?:or\ )?") )
      # or else to true
    | \b (?P<otherwise> or\ (?:else\ )? ) to\ (?P<other_value> true|false ) \b
      # lining.thickness
    | (?<![\w.-]) (?P<dotted> (?:{_PARTS}) (?:\.[a-z_0-9]{{1,30}}){{1,3}} )
      # a lining with a youngs_modulus
    | \b (?P<owner> lining(?:'s|\ with\ an?)\ ) (?P<owned> youngs_modulus|poisson_ratio|unit_weight )
      # max_terms, which is no plain word
    | (?<![\w-]) (?=[a-z0-9]{{1,12}}_) (?P<joined>{_NAME}) \b
      # lower population, samples or terms
    | \b (?P<before> (?i:{_BEFORE})\ ) (?P<listed> {_NAME} (?:(?:,|,?\ or|\ and)\ {_NAME}){{0,4}} )
      (?= [.,;:] | $ | \ (?:{_AFTER})\b )
      # cover must be positive; with join auto
    | (?P<subject> ^{_NAME} (?=\ (?:is|must)\ ) | (?<=\ ){_NAME} (?=\ (?:unset|auto)\b) )
    """,
    re.VERBOSE,
)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def flag_at(path: Sequence[str | int]) -> str | None:
    """The flag that sets the request's field at this path, if there is one."""
    names = tuple(part for part in path if isinstance(part, str) and part != "analysis")
    for name, place in ANALYSIS_PATHS.items():
        if names == place:
            return flag(name)
    known = names and names[-1] in {*_OPTIONS, "name", "group", "metadata", "chainage"}
    return flag(names[-1]) if known else None


def with_flags(message: str, path: Sequence[str | int] = ()) -> str:
    """`path` leads to the field that cures the fault, whose flag is added if the message lacks it."""
    worded = _MENTION.sub(_reworded, message)
    cure = flag_at(path)
    if cure and cure != "--strict" and not re.search(f"--(no-)?{cure[2:]}", worded):
        return f"{worded} See {cure}."
    return worded


def about_a_request(message: str, path: Sequence[str | int]) -> str:
    """For a fault in the form of a request's JSON, whose message leaves the field to its path."""
    field = ".".join(map(str, path)) + (f" ({cure})" if (cure := flag_at(path)) else "")
    return f"{field}: {message}" if field else message


def _reworded(match: re.Match[str]) -> str:
    if name := match["valued"]:
        verb = {"set ": "use ", "Set ": "Use "}.get(match["set"], "")
        return verb + _with_value(name, match["value"])
    if match["otherwise"]:
        named = re.findall(_NAME, match.string[: match.start()][-_LOOK_BACK:])
        switch = next((name for name in reversed(named) if name in _SWITCHES), None)
        return match["otherwise"] + _with_value(switch, match["other_value"]) if switch else match[0]
    if match["dotted"]:
        return flag_at(match["dotted"].split(".")) or match[0]
    if match["owned"]:
        return match["owner"] + flag(f"lining_{match['owned']}")
    if match["listed"]:
        return match["before"] + re.sub(rf"\b{_NAME}\b", lambda name: flag(name[0]), match["listed"])
    name = match["joined"] or match["subject"]
    return flag(name) if name else match[0]


def _with_value(name: str, value: str) -> str:
    if name in _SWITCHES:
        return flag(name if value == "true" else f"no_{name}")
    return flag(name) + " " + value.strip('"')
