% The least and greatest element of a set variable.

% Both fail on the empty set.
predicate set_min(var set of int: s, var int: m);
predicate set_max(var set of int: s, var int: m);

% Below the root, an empty set must falsify only the nearest Boolean expression. There the far end
% of the universe joins the set: that changes no defined answer, and gives the empty set exactly one.
%
% Before MiniZinc 2.9, `mzn_in_root_context` works only as a whole condition.
function var $$E: min(var set of $$E: s) =
  if card(ub(s)) = 0 then
    let { var 0..0: none = 0; constraint card(s) > 0; } in to_enum(enum_of(s), none)
  elseif mzn_in_root_context(s) then
    to_enum(enum_of(s), lenlex_set_min(s))
  elseif card(lb(s)) > 0 then
    to_enum(enum_of(s), lenlex_set_min(s))
  else
    let {
      constraint card(s) > 0;
    } in to_enum(enum_of(s), lenlex_set_min(s union {max(ub(s))}))
  endif;

function var $$E: max(var set of $$E: s) =
  if card(ub(s)) = 0 then
    let { var 0..0: none = 0; constraint card(s) > 0; } in to_enum(enum_of(s), none)
  elseif mzn_in_root_context(s) then
    to_enum(enum_of(s), lenlex_set_max(s))
  elseif card(lb(s)) > 0 then
    to_enum(enum_of(s), lenlex_set_max(s))
  else
    let {
      constraint card(s) > 0;
    } in to_enum(enum_of(s), lenlex_set_max(s union {min(ub(s))}))
  endif;

function var int: lenlex_set_min(var set of $$E: s) :: promise_total =
  let {
    var ub(s): m :: is_defined_var;
    constraint set_min(s, m) :: defines_var(m);
  } in m;

function var int: lenlex_set_max(var set of $$E: s) :: promise_total =
  let {
    var ub(s): m :: is_defined_var;
    constraint set_max(s, m) :: defines_var(m);
  } in m;
