"""Prints `model NAME STATES REWARD DIVERGENCE` for each JANI model, one to a line of input."""

import sys

import stormpy


def main() -> None:
    for text in sys.stdin:
        model, properties = stormpy.parse_jani_model_from_string(
            text, property_filter=["reward", "diverge_prob"]
        )
        name = model.name
        if len(sys.argv) > 1:
            model, properties = stormpy.instantiate_constants(model, sys.argv[1], properties)
        built = stormpy.build_model[stormpy.Rational](model, properties)
        (initial,) = built.initial_states
        ordered = sorted(properties, key=str, reverse=True)
        values = [stormpy.model_checking(built, each).get_value(initial) for each in ordered]
        print("model", name, built.nr_states, *values, flush=True)


if __name__ == "__main__":
    main()
