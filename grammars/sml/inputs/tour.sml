(* Most forms of Standard ML '97 (* and a nested comment *). Poly/ML compiles this file. *)
signature ORDER = sig eqtype t val compare : t * t -> order end
signature SHOW = sig type u val show : u -> string end
signature BOTH = sig include ORDER SHOW sharing type t = u end
signature PAIR =
  sig
    structure A : ORDER and B : ORDER
    sharing A = B
    type 'a box = 'a list
    datatype ('a, 'b) either = Left of 'a | Right of 'b
    datatype truth = datatype bool
    exception Empty and Bad of string;
    val first : A.t and second : B.t
  end
signature INTS = sig type t and u end where type t = int and type u = int
      and OTHER = ORDER where type t = string

functor Set (Item : ORDER) :> sig type set val empty : set val add : Item.t * set -> set end =
  struct
    datatype set = Leaf | Node of node
    withtype node = {left : set, item : Item.t, right : set}
    val empty = Leaf
    fun add (x, Leaf) = Node {left = Leaf, item = x, right = Leaf}
      | add (x, whole as Node {left, item : Item.t, right as _}) =
          (case Item.compare (x, item) of
             LESS => Node {left = add (x, left), item = item, right = right}
           | GREATER => Node {left = left, item = item, right = add (x, right)}
           | EQUAL => whole)
  end
and Twice (val n : int) = struct val n = 2 * n end

structure Ints = Set (type t = int val compare = Int.compare)
structure Four = let structure Two = struct val n = 2 end in Twice (Two) : sig val n : int end end

local
  infixr 5 +++
  fun [] +++ ys = ys
    | (x :: xs) +++ ys = x :: xs +++ ys
in
  infix 3 oo
  fun (f oo g) x = f (g x)
  val joined = [1] +++ [~2, 0x1F]
end

abstype counter = Counter of int ref
with
  fun counter () = Counter (ref 0)
  fun count (Counter n, limit) = (while !n < limit do n := !n + 1; !n)
end

exception Odd of int and Lost = Fail
type point = {1 : real, 2 : real} and ('a, 'b) map = ('a * 'b) list
val rec halve = fn n => if n mod 2 = 0 orelse n < 0 andalso false then n div 2 else raise Odd n
val ('a) same = fn (x : 'a) => x
fun safe n : int = halve n handle Odd m => m | Lost _ => 0
val {x, ...} = {x = 0w7, y = 1.5e~3, z = #"\n"} and text = "tab\t\^A\065\u0041 \
    \gap"
val sum = foldl op + 0 joined + #1 (1, ());
open List Four;
nonfix oo;
let val n = length [] in print text; n end;
