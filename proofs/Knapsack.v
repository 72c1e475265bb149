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

(* The fronts for at most k, k - 1, ..., 0 items. *)
Fixpoint with_limit k :=
  match k with
  | O => [[(0, 0)]]
  | S fewer => let fronts := with_limit fewer in one_more (nth 0 fronts []) :: fronts
  end.

Lemma with_limit_covers k : forall used pattern, (used + length pattern <= k)%nat -> Forall (covers items) pattern ->
  fst (total pattern) < D -> covers (nth used (with_limit k) []) (total pattern).
Proof.
  induction k as [|k IH]; intros [|used] pattern Hlength Hitems Hfits; try lia; [| |apply IH; auto; lia].
  all: destruct Hitems as [|item pattern]; simpl in Hlength; try lia.
  - apply covers_member. now left.
  - apply one_more_covers, IH; simpl; auto. lia.
  - apply (one_more_covers _ (total pattern)); auto. apply IH; auto; simpl in Hfits; lia.
Qed.
End Patterns.

(** * Any number of items *)

Definition same_front : forall a b : list point, {a = b} + {a <> b}.
Proof. apply list_eq_dec. decide equality; apply N.eq_dec. Defined.

(* Adds 1, 2, 4, ... copies of the item, until that changes nothing. *)
Fixpoint with_copies D doublings item front :=
  match doublings with
  | O => None
  | S fewer =>
      let more := one_more D [item] front in
      if same_front more front then Some front else with_copies D fewer (add item item) more
  end.

Definition copies n (item x : point) := (n * fst item + fst x, n * snd item + snd x).

Lemma with_copies_covers D doublings : forall item front last n x, with_copies D doublings item front = Some last ->
  covers front x -> fst (copies n item x) < D -> covers last (copies n item x).
Proof.
  induction doublings as [|fewer IH]; [easy|]. intros item front last n x. cbn [with_copies].
  assert (Hitem : covers [item] item) by (apply covers_member; now left).
  destruct (same_front _ _) as [Hfixed|_].
  - intros [= <-] Hx. induction n as [|n IHn] using N.peano_ind; [now destruct x|].
    replace (copies (N.succ n) item x) with (add item (copies n item x)) by (unfold add, copies; cbn [fst snd]; f_equal; lia).
    intros Hfits. rewrite <- Hfixed. apply one_more_covers; auto. apply IHn. unfold add in Hfits. cbn [fst] in Hfits. lia.
  - intros Hlast Hx. destruct (one_more_covers D [item] front x Hx) as [Hkept Hadded], (N.Even_or_Odd n) as [[half ->]|[half ->]].
    + replace (copies _ item x) with (copies half (add item item) x) by (unfold add, copies; cbn [fst snd]; f_equal; lia). eauto.
    + replace (copies _ item x) with (copies half (add item item) (add item x)) by (unfold add, copies; cbn [fst snd]; f_equal; lia).
      intros Hfits. apply (IH _ _ _ _ _ Hlast); auto. apply Hadded; auto. unfold copies in Hfits. cbn [fst] in Hfits. lia.
Qed.

Fixpoint without_limit D items :=
  match items with
  | [] => Some [(0, 0)]
  | item :: others => match without_limit D others with Some front => with_copies D 32 item front | None => None end
  end.

Lemma gather_copies item others pattern : Forall (covers (item :: others)) pattern -> exists n rest,
  Forall (covers others) rest /\ n * fst item + fst (total rest) <= fst (total pattern) /\
  snd (total pattern) <= n * snd item + snd (total rest).
Proof.
  induction 1 as [|x pattern (better & [<-|Hin] & Hbetter) _ (n & rest & Hrest & IH)].
  - now exists 0, [].
  - exists (n + 1), rest. split; auto. simpl. lia.
  - exists n, (x :: rest). split; [constructor; auto; now exists better | simpl; lia].
Qed.

Lemma without_limit_covers D items : forall front pattern, without_limit D items = Some front ->
  Forall (covers items) pattern -> fst (total pattern) < D -> covers front (total pattern).
Proof.
  induction items as [|item others IH]; intros front pattern; cbn [without_limit].
  - intros [= <-] [|? ? (? & [] & _)] _. apply covers_member. now left.
  - destruct (without_limit D others) as [fewer|]; [|easy]. intros Hfront (n & rest & Hrest & Hsize & Hgain)%gather_copies Hfits.
    destruct (with_copies_covers _ _ _ _ _ n (total rest) Hfront) as (a & Hin & Hbetter); [apply IH; auto | simpl | ]; try lia.
    exists a. simpl in Hbetter. split; auto. lia.
Qed.

(** * Either *)

Definition fronts D items limit :=
  match limit with
  | Some k => Some (with_limit D items k)
  | None => option_map (fun front => [front]) (without_limit D items)
  end.

(* The front for a bin in which so many places are used. *)
Definition front_beside (limit : option nat) used (fronts : list (list point)) := nth (if limit then used else O) fronts [].

Theorem fronts_cover D items limit all used pattern : fronts D items limit = Some all ->
  (forall k, limit = Some k -> used + length pattern <= k)%nat -> Forall (covers items) pattern -> fst (total pattern) < D ->
  covers (front_beside limit used all) (total pattern).
Proof.
  destruct limit as [k|]; simpl.
  - intros [= <-] Hlength. apply with_limit_covers. auto.
  - destruct (without_limit D items) eqn:Hfront; intros [= <-] _. now apply without_limit_covers.
Qed.
Close Scope N_scope.
