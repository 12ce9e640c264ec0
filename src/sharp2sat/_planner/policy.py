"""The judgements that all contenders share. Each weighs planning against counting."""

SHARE = 0.15  # Of a predicted time, which may be spent on shortening it.
DOUBT = 1.5  # A price that nothing has confirmed is usually so many times too low.
NEAR = 4  # Two predictions within this factor may well be in the wrong order.
FAR = 30  # Beyond this factor they never are.
FEW = 3  # Trials that give a first judgement.

LONGEST = 6.0  # Seconds of counted work for the rounds, and as many again for confirming prices.
NEVER = 1e30  # Stands for longer times in a plan, which holds only finite numbers.
