(* The checker for certificates. docs/theory/upper-bounds.md explains them, and Soundness.v proves what one shows. *)
From Coq Require Import FMapPositive.
Require Export Knapsack.
Open Scope N_scope.

(* A leaf has the weight of sand per unit of size, and that of an item of each band. *)
Inductive tree :=
| Leaf (sand : N) (weights : list N)
| Split (a b : N) (first second : tree)
| Cut (a b : N) (first second : tree).

(* A band of larger items has a greater index. *)
Record band := { index : positive; lo : N; hi : N }.

(* A regular bin has exactly so many heads, of band [a], and at least so many tails, of band [b]. If those are sand, they
   fill at least [filled] of it. *)
Record cell := { head_band : band; tail_band : band; head_count : N; least_tails : N; filled : N }.

(* What is known at a node. Items of some bands, one of each, are larger than [least_size] says, unless that is 0. It says more
   than their lower ends do only for the bands that end at one of [cut_ends]. *)
Record case := { bands : list band; cells : list cell; least_size : list band -> N; cut_ends : list N }.

Definition add_up (f : band -> N) := fold_right (fun b sum => f b + sum) 0.

Section Checker.
(* The capacity is [D], the grid leaves that out, and each head is above D / [parts]. The claim is the ratio p/q. *)
Variables (limit : option nat) (D : N) (grid : list N) (parts : nat) (p q : N).

Fixpoint bands_from index lo grid :=
  match grid with
  | [] => [Build_band index lo D]
  | hi :: higher => Build_band index lo hi :: bands_from (Pos.succ index) hi higher
  end.
Definition grid_bands := bands_from 1 0 grid.

(* The band holds heads, i of them can fit, and either they fill the bin's places or one more may not fit. *)
Definition may_have_heads a i :=
  (D <? N.of_nat parts * hi a) && (i * lo a <? D) &&
  match limit with
  | Some k => (i =? N.of_nat k) || (i <? N.of_nat k) && (D <? (i + 1) * hi a)
  | None => D <? (i + 1) * hi a
  end.

(* A closed bin has two items or more. *)
Definition cell_of a b i :=
  let sure := N.max ((D - i * hi a) / hi b) (2 - i) in
  match limit with
  | Some k => Build_cell a b i (N.min (N.of_nat k - i) sure) 0
  | None => Build_cell a b i sure (if lo b =? 0 then D - i * hi a - hi b else 0)
  end.

Definition root_cells :=
  flat_map (fun a =>
    flat_map (fun i => map (fun b => cell_of a b i) (filter (fun b => index b <=? index a)%positive grid_bands))
      (filter (may_have_heads a) (map N.of_nat (seq 1 parts))))
    grid_bands.

Definition root := Build_case grid_bands root_cells (add_up lo) [].

(** * Leaves *)

(* Weights of cells and of patterns are multiplied by D. *)
Definition cell_weight sand (w : band -> N) c :=
  head_count c * w (head_band c) + least_tails c * w (tail_band c) + filled c * sand.

(* A pattern weighs as much as a bin of sand, and what each item gains over the sand that it displaces. *)
Definition as_point sand (w : band -> N) b : point := (lo b, w b - sand * lo b).

(* Tries each multiset of the [listed] bands that may fit a bin. *)
Fixpoint all_choices (may_fit is_light : list band -> bool) steps listed chosen :=
  match steps, listed with
  | _, [] => is_light chosen
  | O, _ => false
  | S fewer, b :: others =>
      all_choices may_fit is_light fewer others chosen &&
      if may_fit (b :: chosen) then all_choices may_fit is_light fewer listed (b :: chosen) else true
  end.

Definition may_fit known chosen :=
  (least_size known chosen <? D) && match limit with Some k => (length chosen <=? k)%nat | None => true end.

(* However the other bands fill the room that the chosen items leave, the pattern weighs at most [most]. *)
Definition is_light known sand w fronts most chosen :=
  let room := D - least_size known chosen in
  let weight := add_up w chosen + sand * room in
  forallb (fun x : point => if fst x <? room then weight + snd x <=? most else true) (front_beside limit (length chosen) fronts).

(* The bands that a cut speaks of are listed in each combination, and the knapsack takes the others. *)
Definition is_listed known sand b := existsb (N.eqb (hi b)) (cut_ends known) && ((sand =? 0) || (0 <? lo b)).

Definition leaf_holds known sand w :=
  let least := fold_right (fun c => N.min (cell_weight sand w c)) (2 ^ 99) (cells known) in
  let others := filter (fun b => negb (is_listed known sand b)) (bands known) in
  match fronts D (prune (0, 0) (map (as_point sand w) others)) limit with
  | Some fronts =>
      (0 <? least) &&
      all_choices (may_fit known) (is_light known sand w fronts (p * least / q)) 1000 (filter (is_listed known sand) (bands known)) []
  | None => false
  end.

Definition table_of bands weights :=
  fold_right (fun '(b, w) => PositiveMap.add (index b) (D * w)) (PositiveMap.empty N) (combine bands weights).
Definition look_up table b := match PositiveMap.find (index b) table with Some w => w | None => 0 end.

(** * Splits *)

Definition with_cells known cells := Build_case (bands known) cells (least_size known) (cut_ends known).

Definition both_above a b c := ((a <? index (head_band c)) && (b <? index (tail_band c)))%positive.
Definition neither_above a b c := ((index (head_band c) <=? a) && (index (tail_band c) <=? b))%positive.
Definition drop (is_dropped : cell -> bool) known := with_cells known (filter (fun c => negb (is_dropped c)) (cells known)).

(** * Cuts *)

Definition same_band : forall a b : band, {a = b} + {a <> b}.
Proof. decide equality; auto using N.eq_dec, Pos.eq_dec. Defined.

(* Each index is doubled, which makes room for the upper parts. *)
Definition part (is_upper : bool) b := Build_band (if is_upper then xI (index b) else xO (index b)) (lo b) (hi b).
Definition whole b := Build_band (Pos.div2 (index b)) (lo b) (hi b).

Section Cut.
(* Does each bin with i heads of band a, and some tails of band b, have j tails? *)
Variables (a b : band) (i j : N).

Definition may_cut := (index b <? index a)%positive && match limit with Some k => i + j <=? N.of_nat k | None => true end.

Definition with_more_tails c :=
  if same_band (head_band c) a then
    if same_band (tail_band c) b then
      if (head_count c =? i) && (0 <? least_tails c) then Build_cell a b i j (filled c) else c
    else c
  else c.

Definition parts_of c := if (index c =? index a)%positive || (index c =? index b)%positive then [false; true] else [false].
Definition is_early_head c := (xI (index a) <=? index c)%positive.
Definition is_late_tail c := (xI (index b) <=? index c)%positive.

(* A bin comes before the first that has fewer tails, or after it. *)
Definition parted_cell c upper_head upper_tail :=
  let heads := part upper_head (head_band c) in
  let tails := part upper_tail (tail_band c) in
  match is_early_head heads, is_late_tail tails with
  | true, false => [Build_cell heads tails (head_count c) (least_tails (with_more_tails c)) (filled c)]
  | false, true => [Build_cell heads tails (head_count c) (least_tails c) (filled c)]
  | _, _ => []
  end.

(* That bin starts with h, and its misfit is t. So ih + jt is above D, and each of the two is above one of these. *)
Definition least_head_load := N.max (i * lo a) (D - j * hi b).
Definition least_tail_load := N.max (j * lo b) (D - i * hi a).

(* The least size of so many items of at least h, and of at least t. *)
Definition size_of_lifted heads tails :=
  let u := heads * j in
  let v := tails * i in
  (N.min u v * D + (u - v) * least_head_load + (v - u) * least_tail_load) / (i * j).

(* It counts those two kinds, and adds up the lower ends of the others. *)
Fixpoint lifted_size heads tails pattern :=
  match pattern with
  | [] => size_of_lifted heads tails
  | c :: others =>
      if is_early_head c && (hi c =? hi a) then lifted_size (heads + 1) tails others
      else if is_late_tail c && (hi c =? hi b) then lifted_size heads (tails + 1) others
      else lo c + lifted_size heads tails others
  end.

Definition parted known := {|
  bands := flat_map (fun c => map (fun is_upper => part is_upper c) (parts_of c)) (bands known);
  cells := flat_map (fun c =>
    flat_map (fun upper_head => flat_map (parted_cell c upper_head) (parts_of (tail_band c))) (parts_of (head_band c))) (cells known);
  least_size := fun pattern => N.max (least_size known (map whole pattern)) (lifted_size 0 0 pattern);
  cut_ends := hi a :: hi b :: cut_ends known
|}.
End Cut.

(** * The tree *)

Definition index_at known number := nth (N.to_nat number) (map index (bands known)) 1%positive.
Definition is_at a b c := ((index (head_band c) =? a) && (index (tail_band c) =? b))%positive.

Fixpoint tree_holds node known :=
  match node with
  | Leaf sand weights => leaf_holds known sand (look_up (table_of (bands known) weights))
  | Split a b first second =>
      let a := index_at known a in
      let b := index_at known b in
      tree_holds first (drop (both_above a b) known) && tree_holds second (drop (neither_above a b) known)
  | Cut a b first second =>
      match find (is_at (index_at known a) (index_at known b)) (cells known) with
      | Some (Build_cell a b i sure _) =>
          let j := sure + 1 in
          may_cut a b i j &&
          tree_holds first (with_cells known (map (with_more_tails a b i j) (cells known))) &&
          tree_holds second (parted a b i j known)
      | None => false
      end
  end.

Definition check node := (0 <? D) && tree_holds node root.
End Checker.
Close Scope N_scope.
