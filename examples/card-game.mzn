% A matching game has 57 cards with 8 symbols each. Any two cards have exactly one symbol in common.

array [1..57] of var set of 1..57: symbols;

constraint forall (s in symbols) (card(s) = 8);
constraint forall (a, b in 1..57 where a < b) (card(symbols[a] intersect symbols[b]) = 1);

output ["card \(c): \([s | s in fix(symbols[c])])\n" | c in 1..57];
