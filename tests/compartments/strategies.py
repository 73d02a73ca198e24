"""Random valid parameters, drawn from the ranges that the fields declare."""

from hypothesis import strategies as st


def within_declared_ranges(parameters, **overrides):
    """Keyword arguments for a random subset of the numeric and boolean fields."""
    choices = {}
    for name, field in parameters.model_fields.items():
        if field.annotation is bool:
            choices[name] = st.booleans()
        elif field.annotation is float:
            bounds = {
                kind: getattr(rule, kind)
                for rule in field.metadata
                for kind in ("ge", "gt", "le")
                if hasattr(rule, kind)
            }
            low = bounds.get("ge", bounds.get("gt"))
            choices[name] = st.floats(
                low, bounds.get("le", 10), exclude_min="gt" in bounds, allow_subnormal=False
            )
    optional = {name: values for name, values in choices.items() if name not in overrides}
    return st.fixed_dictionaries(overrides, optional=optional)
