(* The second clause of `keep` follows a `case` with no brackets around it. *)
fun filter choose items =
  let
    fun keep (item :: rest, kept) =
          case choose item of
            SOME value => keep (rest, value :: kept)
          | NONE => keep (rest, kept)
      | keep ([], kept) = rev kept
  in
    keep (items, [])
  end
