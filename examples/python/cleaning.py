"""Every node gets this module, so a job can import it."""


def tidy(name: str) -> str:
    return " ".join(name.split()).title()
