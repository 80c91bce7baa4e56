% Formulas in plain MiniZinc. Only Lenlex says what is wrong with a malformed one.

/** Ignored: other solvers have no decision diagrams of sets. */
function ann: set_consistency(string: name) = empty_annotation;

/** \a formula holds of the memberships of the elements of \a universe in \a sets, which it calls `a` to `h`. */
predicate set_formula(string: formula, set of $$E: universe, array [$X] of var set of $$F: sets) =
  let {
    array [int] of string: text = [c | c in lenlex_characters(formula, []) where c != " "];
    array [int] of int: depth = lenlex_depths(text);
    % After the letters of `some`, the hidden sets are listed up to a colon.
    set of int: hidden = {lenlex_column(text[i]) | i in 5..sum(lenlex_places(text, ":")) where text[i] != "," /\ text[i] != ":"};
    array [int] of var set of int: columns = [
      if c in hidden then let { var set of universe: s; } in s
      elseif c <= length(sets) then array1d(sets)[c]
      else {} endif
    | c in 1..8];
    array [int] of int: starts = [i | i in lenlex_places(text, "(") where depth[i] = 0];
    array [int] of int: ends = [i | i in lenlex_places(text, ")") where depth[i] = 1];
  } in forall (part in index_set(starts)) (
    let {
      array [int] of string: body = [text[i] | i in starts[part] + 1..ends[part] - 1];
      array [int] of var bool: truths = [lenlex_truth(body, e, columns) | e in universe];
    } in if text[starts[part] - 1] = "l" then forall (truths) else exists (truths) endif
  );

% The truth for `element` of a text with no quantifier. It splits at the loosest operator outside parentheses.
function var bool: lenlex_truth(array [int] of string: text, int: element, array [int] of var set of int: columns) =
  let {
    array [int] of int: depth = lenlex_depths(text);
    array [int] of int: splits = [i | c in ["<", "-", "|", "^", "&"], i in lenlex_places(text, c) where depth[i] = 0];
    int: n = length(text);
  } in if length(splits) > 0 then
    let {
      string: symbol = text[splits[1]];
      int: width = if symbol = "<" then 3 elseif symbol = "-" then 2 else 1 endif;
      var bool: left = lenlex_truth([text[i] | i in 1..splits[1] - 1], element, columns);
      var bool: right = lenlex_truth([text[i] | i in splits[1] + width..n], element, columns);
    } in if symbol = "<" then left <-> right
      elseif symbol = "-" then left -> right
      elseif symbol = "|" then left \/ right
      elseif symbol = "^" then left xor right
      else left /\ right endif
  elseif text[1] = "!" then not lenlex_truth([text[i] | i in 2..n], element, columns)
  elseif text[1] = "(" then lenlex_truth([text[i] | i in 2..n - 1], element, columns)
  else element in columns[lenlex_column(text[1])] endif;

function int: lenlex_column(string: letter) = sum(lenlex_places(["a", "b", "c", "d", "e", "f", "g", "h"], letter));

function array [int] of int: lenlex_places(array [int] of string: text, string: character) =
  [i | i in index_set(text) where text[i] = character];

% How many parentheses are open before each character.
function array [int] of int: lenlex_depths(array [int] of string: text) =
  [sum (j in 1..i - 1) (bool2int(text[j] = "(") - bool2int(text[j] = ")")) | i in index_set(text)];

% MiniZinc cannot index a string. The character after `known` is the last with which that does not pass `text`.
function array [int] of string: lenlex_characters(string: text, array [int] of string: known) =
  if length(known) >= string_length(text) then known else
    let {
      array [int] of string: alphabet = [
        " ", "!", "&", "(", ")", ",", "-", ":", "<", ">", "^", "a", "b", "c", "d", "e", "f", "g", "h",
        "i", "l", "m", "o", "r", "s", "t", "x", "|"
      ];
      array [int] of string: fitting = [c | c in alphabet where concat(known) ++ c <= text];
    } in lenlex_characters(text, known ++ [fitting[length(fitting)]])
  endif;
