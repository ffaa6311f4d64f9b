"""Words for messages, which the service's readers, pictures and command line use too."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
