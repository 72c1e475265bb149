(* The heaviest pattern, by dynamic programming over Pareto fronts. A point is a size and a gain, in binary numbers. *)
Require Export Weights NArith Bool.
Open Scope N_scope.

Definition point : Set := N * N.
Definition add (a b : point) := (fst a + fst b, snd a + snd b).
Definition total := fold_right add (0, 0).
Definition dominates (a b : point) := (fst a <=? fst b) && (snd b <=? snd a).

(* Some point of the front is no larger than [x], and gains no less. *)
Definition covers (front : list point) (x : point) := exists a, In a front /\ fst a <= fst x /\ snd x <= snd a.

Lemma covers_member front x : In x front -> covers front x.
Proof. exists x. intuition lia. Qed.

Lemma covers_through a b x : (forall y, In y a -> covers b y) -> covers a x -> covers b x.
Proof. intros Hall (y & (z & Hz)%Hall & Hy). exists z. intuition lia. Qed.

(** * The union of two fronts. They are sorted by size, which makes it short, but no proof needs that. *)

Fixpoint prune (kept : point) points :=
  match points with
  | [] => [kept]
  | x :: others => if dominates kept x then prune kept others else kept :: prune x others
  end.

Lemma prune_covers points : forall kept x, In x (kept :: points) -> covers (prune kept points) x.
Proof.
  induction points as [|y points IH]; intros kept x Hin; [now apply covers_member|]. simpl.
  destruct (dominates kept y) eqn:Hdominates.
  - apply andb_prop in Hdominates as [Hsize%N.leb_le Hgain%N.leb_le].
    apply covers_through with (kept :: points); [apply IH|].
    destruct Hin as [<-|[<-|Hin]]; auto using covers_member with datatypes. exists kept. simpl. auto.
  - destruct Hin as [<-|(a & Ha & Hbetter)%IH]; [apply covers_member; now left|]. exists a. simpl. auto.
Qed.

Definition comes_first (a b : point) := match fst a ?= fst b with Lt => true | Eq => snd b <=? snd a | Gt => false end.

Fixpoint merge (xs : list point) :=
  fix merge_with ys :=
    match xs, ys with
    | [], _ => ys
    | _, [] => xs
    | x :: xs', y :: ys' => if comes_first x y then x :: merge xs' ys else y :: merge_with ys'
    end.

Lemma merge_keeps z xs : forall ys, In z xs \/ In z ys -> In z (merge xs ys).
Proof.
  induction xs as [|x xs IHx]; [intros []; simpl; tauto|]. induction ys as [|y ys IHy]; [simpl; tauto|].
  specialize (IHx (y :: ys)). simpl in *. destruct (comes_first x y); simpl; tauto.
Qed.

Definition union xs ys := prune (0, 0) (merge xs ys).

Lemma union_covers xs ys x : covers xs x \/ covers ys x -> covers (union xs ys) x.
Proof.
  intros [Hx|Hx]; revert Hx; apply covers_through; intros y Hin; apply prune_covers; right; apply merge_keeps; auto.
Qed.

(** * Patterns whose size is below D *)

Section Patterns.
Variables (D : N) (items : list point).

Definition with_item item front := filter (fun x => fst x <? D) (map (add item) front).
Definition one_more front := fold_right (fun item => union (with_item item front)) front items.

Lemma one_more_covers front x : covers front x ->
  covers (one_more front) x /\ forall item, covers items item -> fst (add item x) < D -> covers (one_more front) (add item x).
Proof.
  intros Hx. unfold one_more. induction items as [|first others [Hkept Hadded]]; [split; [easy | now intros ? (? & [] & _)]|].
  split; [apply union_covers; auto|]. intros item (better & [<-|Hin] & Hbetter) Hfits; apply union_covers.
  - left. destruct Hx as (a & Ha & Hbetter_a). exists (add first a). simpl in *. split; [|lia].
    apply filter_In. split; [now apply in_map | apply N.ltb_lt; simpl; lia].
  - right. apply Hadded; auto. now exists better.
Qed.

Lemma rounds_cover rounds : forall pattern, (length pattern <= rounds)%nat -> Forall (covers items) pattern ->
  fst (total pattern) < D -> covers (Nat.iter rounds one_more [(0, 0)]) (total pattern).
Proof.
  induction rounds as [|rounds IH]; intros [|item pattern] Hlength Hitems Hfits; simpl in Hlength; try lia.
  - apply covers_member. now left.
  - apply one_more_covers, IH; simpl; auto. lia.
  - inversion Hitems. apply (one_more_covers _ (total pattern)); auto. apply IH; auto; simpl in Hfits; lia.
Qed.

Lemma fixed_point_covers front pattern : one_more front = front -> In (0, 0) front -> Forall (covers items) pattern ->
  fst (total pattern) < D -> covers front (total pattern).
Proof.
  intros Hfixed Hempty. induction 1 as [|item pattern Hitem _ IH]; intros Hfits; [now apply covers_member|].
  rewrite <- Hfixed. apply (one_more_covers _ (total pattern)); auto. apply IH. simpl in Hfits. lia.
Qed.

Definition same_front : forall a b : list point, {a = b} + {a <> b}.
Proof. apply list_eq_dec. decide equality; apply N.eq_dec. Defined.

(* The front for any number of items, from 1, 2, 4, ... copies of each. It is checked below, and so needs no proof. *)
Fixpoint with_copies doublings item front :=
  match doublings with
  | O => front
  | S fewer =>
      let more := union (with_item item front) front in
      if same_front more front then front else with_copies fewer (add item item) more
  end.
Definition without_limit := (0, 0) :: tl (fold_right (with_copies 32) [(0, 0)] items).

Definition all_patterns (limit : option nat) (gain_is_low : N -> bool) :=
  let all_low := forallb (fun x : point => gain_is_low (snd x)) in
  match limit with
  | Some k => all_low (Nat.iter k one_more [(0, 0)])
  | None => let front := without_limit in if same_front (one_more front) front then all_low front else false
  end.

Theorem all_patterns_is_sound limit gain_is_low pattern : all_patterns limit gain_is_low = true ->
  (forall k, limit = Some k -> length pattern <= k)%nat -> Forall (covers items) pattern -> fst (total pattern) < D ->
  exists gain, snd (total pattern) <= gain /\ gain_is_low gain = true.
Proof.
  intros Hcheck Hlength Hitems Hfits.
  assert (exists front, covers front (total pattern) /\ forallb (fun x : point => gain_is_low (snd x)) front = true)
    as (front & (x & Hin & _ & Hgain) & Hlow).
  { unfold all_patterns in Hcheck. destruct limit as [k|]; [eauto using rounds_cover|].
    destruct (same_front _ _) as [Hfixed|]; [|easy]. exists without_limit. split; auto.
    apply fixed_point_covers; auto. now left. }
  rewrite forallb_forall in Hlow. eauto.
Qed.
End Patterns.
Close Scope N_scope.
