% Binary codes, after Pekczynski's section 6.2.3: n non-empty words of b bits, any two at distance d or more.
int: n;
int: b;
int: d;

array[1..n] of var set of 1..b: word;

constraint forall(x in word)(card(x) >= 1);
constraint forall(i, j in 1..n where i < j)(card(word[i] diff word[j]) + card(word[j] diff word[i]) >= d);

solve :: set_search(word, input_order, indomain_min) satisfy;
