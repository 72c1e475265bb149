(* The checker for certificates with splits. docs/upper-bounds.md explains them, and Soundness.v proves what one shows. *)
From Coq Require Import FMapPositive.
Require Export Knapsack.
Open Scope N_scope.

(* Bands are numbered from 1. A leaf has the weight of sand per unit of size, and that of an item of each band. *)
Inductive tree := Leaf (sand : N) (weights : list N) | Split (a b : positive) (first second : tree).

Record band := { index : positive; lo : N; hi : N }.

(* A regular bin has exactly so many heads, of band [a], and at least so many tails, of band [b]. If those are sand, they
   fill at least [filled] of it. *)
Record cell := { head_band : band; tail_band : band; head_count : N; least_tails : N; filled : N }.

Section Checker.
(* The capacity is [D], the grid leaves that out, and each head is above D / [parts]. The claim is the ratio p/q. *)
Variables (limit : option nat) (D : N) (grid : list N) (parts : nat) (p q : N).

Fixpoint bands_from index lo grid :=
  match grid with
  | [] => [Build_band index lo D]
  | hi :: higher => Build_band index lo hi :: bands_from (Pos.succ index) hi higher
  end.
Definition bands := bands_from 1 0 grid.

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
    flat_map (fun i => map (fun b => cell_of a b i) (filter (fun b => index b <=? index a)%positive bands))
      (filter (may_have_heads a) (map N.of_nat (seq 1 parts))))
    bands.

(* Weights of cells and of patterns are multiplied by D. *)
Definition cell_weight sand (w : band -> N) c :=
  head_count c * w (head_band c) + least_tails c * w (tail_band c) + filled c * sand.

(* A pattern weighs as much as a bin of sand, and what each item gains over the sand that it displaces. *)
Definition as_point sand (w : band -> N) b : point := (lo b, w b - sand * lo b).

Definition leaf_holds sand w cells :=
  let least := fold_right (fun c => N.min (cell_weight sand w c)) (2 ^ 99) cells in
  (0 <? least) &&
  all_patterns D (prune (0, 0) (map (as_point sand w) bands)) limit (fun gain => q * (gain + sand * D) <=? p * least).

Fixpoint table_from (index : positive) weights :=
  match weights with
  | [] => PositiveMap.empty N
  | w :: others => PositiveMap.add index (D * w) (table_from (Pos.succ index) others)
  end.
Definition look_up table b := match PositiveMap.find (index b) table with Some w => w | None => 0 end.

Definition both_above a b c := ((a <? index (head_band c)) && (b <? index (tail_band c)))%positive.
Definition neither_above a b c := ((index (head_band c) <=? a) && (index (tail_band c) <=? b))%positive.
Definition drop (is_dropped : cell -> bool) := filter (fun c => negb (is_dropped c)).

Fixpoint tree_holds node cells :=
  match node with
  | Leaf sand weights => leaf_holds sand (look_up (table_from 1 weights)) cells
  | Split a b first second => tree_holds first (drop (both_above a b) cells) && tree_holds second (drop (neither_above a b) cells)
  end.

Definition check root := (0 <? D) && tree_holds root root_cells.
End Checker.
Close Scope N_scope.
