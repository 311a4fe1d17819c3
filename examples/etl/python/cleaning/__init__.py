"""Functions that jobs share, on the driver and on executors."""


def tidy(text):
    return " ".join(text.split()).lower()
