"""Checks a JANI model with stormpy, taking the flags and printing the lines of `storm`."""

import argparse
import sys
from typing import Any

try:
    import stormpy
except ImportError as error:
    sys.exit(f"{sys.executable} cannot import stormpy ({error}); run `pip install stormpy`")


def build(model: Any, properties: list[Any], exact: bool, state_limit: int | None) -> Any:
    number = stormpy.Rational if exact else float
    if state_limit is None:
        return stormpy.build_model[number](model, properties)
    developer = stormpy.developer
    exploration = developer.ExplicitModelBuilderOptions[number]()
    exploration.exploration_state_limit = state_limit
    description = developer.SymbolicModelDescription(model)
    options = stormpy.BuilderOptions(properties, description)
    return developer.build_sparse_model[number](description, options, exploration)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("extreme", choices=["min", "max"], help="over the initial states")
    parser.add_argument("--jani", required=True)
    parser.add_argument("-jprop", required=True)
    parser.add_argument("--exact", action="store_true")
    parser.add_argument("--constants")
    parser.add_argument("--state-limit", type=int)
    args = parser.parse_args()

    model, properties = stormpy.parse_jani_model(args.jani, property_filter=args.jprop.split(","))
    if args.constants:
        model, properties = stormpy.instantiate_constants(model, args.constants, properties)
    built = build(model, properties, args.exact, args.state_limit)
    print(f"States: {built.nr_states}")
    extreme = min if args.extreme == "min" else max
    for checked in properties:
        result = stormpy.model_checking(built, checked, only_initial_states=True)
        value = extreme(result.get_value(state) for state in built.initial_states)
        # A property prints as "(name): ...", and has no attribute for its name.
        name = str(checked)[1:].partition(")")[0]
        print(f'Model checking property "{name}"')
        print(f"Result (for initial states): {value}", flush=True)


if __name__ == "__main__":
    try:
        main()
    except RuntimeError as error:
        sys.exit(str(error))
