"""The rates of the machine, on which the planner's and the engines' predictions rest.

Each is the seconds of one thread for a unit of work. Only their ratios decide anything.
`benchmarks/rates.py` measures each group, and prints the factor by which it is off on a machine.
"""

# Starting
THREAD = 1e-3
TERM = 2e-4  # Of a sum.
SYMMETRY_LIBRARY = 0.012

# Orders, for each variable and clause. The kernels count their own work, and these only foresee it.
RATING = 4e-7
ORDERING = 2e-6  # By least fill, or by a sweep from a middle cut.
SPLIT = 5e-7  # Choosing a variable, and making both residual formulas.
RATED_CUT = 8e-6  # Besides, for each of the few hundred largest cuts.

# Diagrams
DIAGRAM_OPERATION = 1.5e-7
TREE_NODE = 8e-6  # Choosing its step, and setting that up.

# Tables, as a rating foresees them
RATED_STATE, RATED_LIMB = 2e-9, 0.6e-9
FRESH_BYTE = 4e-10  # For the system to supply it.

# Tables, once their diagrams are known
STEP = 2.5e-6
ROUTED_NODE, JOINED_ROUTED_NODE = 45e-9, 110e-9  # For each term.
STATE, STATE_LIMB = 0.8e-9, 1e-9  # Clearing, measuring and storing an entry.
SUM, SUM_LIMB = 1.2e-9, 0.6e-9
PRODUCT, PRODUCT_LIMB, LONG_PRODUCT = 2.5e-9, 1.2e-9, 20e-9

# Tables in lanes: a vector of each link and of each state, and one lane of each variable's terms
LANE_LINK, LANE_STATE, LANE_VARIABLE = 0.8e-9, 5e-9, 5e-9

# Circuits, both ways: a vector of a gate; a gate in long integers, and each product of their limbs
LANE_GATE, LONG_GATE, GATE_LIMB = 18e-9, 150e-9, 10e-9

# Dense tables: an entry of a bag, and a variable; and sizing them, for each variable and edge
DENSE_ENTRY, DENSE_NODE, DENSE_SIZING = 0.6e-9, 2e-6, 2e-7

# The search: a node, each word of its bitsets, each variable, and each variable and word
PLAIN_NODE = 300e-9, 30e-9, 6e-9, 5e-9
GUIDED_NODE = 170e-9, 45e-9, 0, 0
# With lists: a node, each variable, and each variable and neighbour
PLAIN_LIST_NODE = 400e-9, 70e-9, 8e-9
GUIDED_LIST_NODE = 400e-9, 20e-9, 0
SEARCH_SETUP = 3e-8  # For each clause, and each word of a variable's bitset.
WRITTEN_DECISION = 6e-7  # Of a circuit or a proof.

# Symmetry
FORM, REFINING = 3e-5, 6e-8  # The second for each literal and clause.
LIBRARY_CALL, LABELLING = 2e-4, 0.6e-6  # The second for each vertex and edge.
SUBGROUP = 1.5e-6  # For each variable.
MIRROR = 1.5e-7  # For each variable and each end of a clause.
LISTED_ASSIGNMENT = 6e-8


def work_in_bitsets(of_search: tuple[float, float, float, float], words: int) -> tuple[int, int]:
    """The nanoseconds of a node and of each of its variables, from one of the searches' rates."""
    node, word, variable, variable_word = of_search
    return round(1e9 * (node + word * words)), round(1e9 * (variable + variable_word * words))
