"""The valid configurations of a bicycle, as a customer chooses."""

import sharp2sat as s2

options = [
    "motor",
    "battery",
    "lights",
    "dynamo",
    "rack",
    "child seat",
    "racing frame",
    "mudguards",
]
requires = [("motor", "battery"), ("battery", "rack"), ("child seat", "rack"), ("dynamo", "lights")]
excludes = [("racing frame", "rack"), ("racing frame", "mudguards"), ("dynamo", "battery")]

variable = {option: number for number, option in enumerate(options, 1)}
rules = [(-variable[a], variable[b]) for a, b in requires]
rules += [(-variable[a], -variable[b]) for a, b in excludes]
plan = s2.plan(s2.Formula(rules, len(options)))

print(plan.count(), "configurations")
chosen = []
for choice in ("child seat", "motor"):
    chosen.append(variable[choice])
    shares = plan.marginals(assume=chosen)
    print(f"with {choice}: {plan.count(assume=chosen)} left")
    print("  included:", ", ".join(o for o in options if shares[variable[o]] == 1))
    print("  ruled out:", ", ".join(o for o in options if shares[variable[o]] == 0))
