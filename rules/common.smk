import shlex
import sys

# Every rule has one shape. `settings` is its own slice of the config, and `code` a digest of the modules that
# its script imports: a change to either reruns it.


wildcard_constraints:
    scenario=r"[a-z0-9-]+",
    number=r"\d+",
    document="report|assessment",


def job(script, *inputs):
    """The command that runs a script, and hands it the rule's inputs of these names."""
    # `script:` fails when the interpreter's path has a space in it.
    command = shlex.join([sys.executable, str(PLAN.root / "scripts" / f"{script}.py")])
    return (
        f"exec {command.replace('{', '{{').replace('}', '}}')} --log {{log:q}} --threads {{threads}} "
        "--settings {params.settings:q} --output {output:q} "
        + " ".join(f"--input {name} {{input.{name}:q}}" for name in inputs)
    )


def tables(names):
    return expand("reports/tables/{name}.csv", name=names)


def figures(names):
    return expand("reports/figures/{name}.svg", name=names)


def by_scenario(kind):
    return expand("reports/work/{kind}/{scenario}.json", kind=kind, scenario=PLAN.scenarios)
