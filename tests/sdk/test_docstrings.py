"""Every public function documents each parameter, and its example is true."""

import doctest
import inspect
import re
from pathlib import Path
from types import FunctionType, MethodType

import pytest

import corpuslab
from corpuslab import hookspecs, sdk, testing

ROUTINES = FunctionType, MethodType
PUBLIC = {
    f"{module.__name__}.{name}": thing
    for module in (corpuslab, hookspecs, sdk, testing)
    for name in module.__all__
    if inspect.isfunction(thing := getattr(module, name)) or inspect.isclass(thing)
}
FUNCTIONS = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
METHODS = {
    f"{name}.{member}": getattr(thing, member)
    for name, thing in PUBLIC.items()
    if inspect.isclass(thing)
    for member in ([*vars(thing), "warn"] if thing is sdk.Session else vars(thing))
    if not member.startswith("_") and isinstance(getattr(thing, member), ROUTINES)
}
DOCUMENTED = PUBLIC | METHODS


@pytest.mark.parametrize("name", FUNCTIONS | METHODS)
def test_each_parameter_is_documented(name):
    text = inspect.getdoc(DOCUMENTED[name]) or ""
    parameters = set(inspect.signature(DOCUMENTED[name]).parameters) - {"self"}
    assert text and {each for each in parameters if not re.search(rf" {each}: \S", text)} == set()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_has_an_example(name):
    assert ">>>" in FUNCTIONS[name].__doc__


@pytest.mark.parametrize("name", [k for k, v in DOCUMENTED.items() if ">>>" in (v.__doc__ or "")])
def test_the_example_is_true(name):
    @sdk.command(sdk.READING, sdk.PREPARING, sdk.MODEL)
    def example(session):
        names = {"corpuslab": corpuslab, "Path": Path, "session": session}
        test = doctest.DocTestParser().get_doctest(DOCUMENTED[name].__doc__, names, name, None, 0)
        return session.result(".", summary={"failed": doctest.DocTestRunner().run(test).failed})

    assert sdk.commands.Declaration(example).function()().summary["failed"] == 0
