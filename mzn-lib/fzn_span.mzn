include "lenlex_optional.mzn";

predicate fzn_span(
  var opt int: span_start, var int: span_duration, array [int] of var opt int: start, array [int] of var int: duration
) =
  let {
    array [int] of var opt int: starts = [span_start] ++ array1d(start);
  } in
    lenlex_span(lenlex_starts(starts), [span_duration] ++ array1d(duration), lenlex_present(starts));
