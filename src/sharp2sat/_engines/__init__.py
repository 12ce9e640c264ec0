"""The engines, a file for each. `protocol` says all that other stages know of them."""
