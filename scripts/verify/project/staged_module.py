"""Reaches the nodes through `libraries.python`, and in no other way."""


def greet(name):
    return "Hello, " + name
