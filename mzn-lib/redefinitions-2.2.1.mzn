% One constraint in place of a chain of products.

predicate int_pow_fixed(var int: x, int: y, var int: z);
predicate int_pow_fixed_reif(var int: x, int: y, var int: z, var bool: b) = b <-> z = pow(x, y);
