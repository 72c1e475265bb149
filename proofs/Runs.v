(* The two algorithms as relations, which suit induction better than the functions do.

   Every bin but the last is closed. A closed bin is full if it has k items, and else short. *)
Require Export Weights.

(* [Fill rule places room items bin rest]: a bin with so many free places and this room gets [bin], and leaves [rest]. *)
Inductive Fill (takes_head : rule) : nat -> nat -> list nat -> list nat -> list nat -> Prop :=
| Close places room items :
    places = 0 \/ (forall y, In y items -> room < y) ->
    Fill takes_head places room items [] items
| Head places room head others bin rest :
    takes_head head room (S places) = true -> head <= room -> (forall y, In y others -> y <= head) ->
    Fill takes_head places (room - head) others bin rest ->
    Fill takes_head (S places) room (head :: others) (head :: bin) rest
| Tail places room others tail head bin rest :
    In head (others ++ [tail]) -> takes_head head room (S places) = false ->
    tail <= room -> (forall y, In y others -> tail <= y) ->
    Fill takes_head places (room - tail) others bin rest ->
    Fill takes_head (S places) room (others ++ [tail]) (tail :: bin) rest.

Definition is_safe (takes_head : rule) := forall head room places, takes_head head room (S places) = true -> head <= room.

Lemma greedy_is_safe : is_safe greedy.
Proof. intros head room places Htakes%Nat.leb_le. easy. Qed.

Lemma tails_first_is_safe : is_safe tails_first.
Proof. intros head room places Htakes%Nat.leb_le. nia. Qed.

#[export] Hint Resolve greedy_is_safe tails_first_is_safe : core.

Lemma fill_is_Fill rule : is_safe rule -> forall places room items bin rest,
  sorted items -> fill rule places room items = (bin, rest) -> Fill rule places room items bin rest.
Proof.
  intros Hsafe. induction places as [|places IH]; intros room items bin rest Hsorted Hfill.
  { inversion Hfill. constructor; auto. }
  destruct items as [|head others]. { inversion Hfill. constructor. now right. }
  cbn [fill] in Hfill. destruct (Nat.ltb_spec room (last (head :: others) 0)) as [|Htail_fits].
  { inversion Hfill; subst. constructor. right. intros y Hin. apply tail_is_least in Hin; auto. lia. }
  destruct (rule head room (S places)) eqn:Htakes; destruct (fill rule places _ _) eqn:Hnext.
  - inversion Hfill; subst. destruct Hsorted. constructor; eauto.
  - pose proof (@app_removelast_last _ (head :: others) 0 ltac:(easy)) as Hsplit.
    revert Htail_fits Hnext Hfill Hsplit. generalize (removelast (head :: others)), (last (head :: others) 0).
    intros front tail Htail_fits Hnext Hfill Hsplit. inversion Hfill; subst.
    rewrite Hsplit in *. apply sorted_app in Hsorted as (Hfront & _ & Hleast).
    apply Tail with head; auto with datatypes. rewrite <- Hsplit. now left.
Qed.

(** * One bin *)

Section OneBin.
Context {rule : rule} {places room : nat} {items bin rest : list nat}.
Notation filled := (Fill rule places room items bin rest).

Lemma fill_keeps_items : filled -> Permutation items (bin ++ rest).
Proof. induction 1; simpl; auto. rewrite <- Permutation_cons_append. auto. Qed.

Lemma fill_fits : filled -> sum bin <= room /\ length bin <= places.
Proof. induction 1; rewrite ?sum_cons; cbn [length list_sum fold_right]; lia. Qed.

(* The bin is full, or nothing that is left fits it. *)
Lemma fill_closes : filled -> length bin = places \/ forall y, In y rest -> room < sum bin + y.
Proof.
  induction 1 as [? ? ? [->|] | ? ? ? ? ? ? _ ? _ _ IH | ? ? ? ? ? ? ? _ _ ? _ _ IH]; auto.
  all: destruct IH as [<-|Hmisfit]; [now left | right; intros y Hin%Hmisfit; rewrite sum_cons; lia].
Qed.

Lemma fill_keeps_order : filled -> sorted items -> sorted rest.
Proof. induction 1; simpl; rewrite ?sorted_app; tauto. Qed.

Lemma bin_in_items : filled -> forall y, In y bin -> In y items.
Proof. intros Hfill y. rewrite (fill_keeps_items Hfill). auto with datatypes. Qed.

Lemma rest_in_items : filled -> forall y, In y rest -> In y items.
Proof. intros Hfill y. rewrite (fill_keeps_items Hfill). auto with datatypes. Qed.

Lemma fill_keeps_weight : filled -> forall w, weigh w items = weigh w bin + weigh w rest.
Proof. intros Hfill w. rewrite <- weigh_app. now apply weigh_permutation, fill_keeps_items. Qed.

Lemma fill_keeps_length : filled -> length items = length bin + length rest.
Proof. intros Hfill. rewrite <- app_length. now apply Permutation_length, fill_keeps_items. Qed.
End OneBin.

(* Once some item is too large for the room, Max-Min takes only tails. *)
Lemma only_tails {places room items bin rest} : Fill greedy places room items bin rest ->
  forall large, In large items -> room < large -> forall y other, In y bin -> In other rest -> y <= other.
Proof.
  induction 1 as [| places room head others bin rest _ Hfits Hgreatest _ _
                 | places room others tail head bin rest _ _ Hfits Hleast Hnext IH]; intros large Hlarge Hmisfit.
  - easy.
  - destruct Hlarge as [<-|Hlarge%Hgreatest]; lia.
  - intros y other [<-|Hin] Hother; [now apply Hleast, (rest_in_items Hnext)|].
    apply in_app_or in Hlarge as [Hlarge|[<-|[]]]; [|lia]. apply (IH large); auto. lia.
Qed.

(* Max-Min takes heads until the bin is full or one does not fit, and then tails. *)
Lemma heads_then_tails {places room items bin rest} top : Fill greedy places room items bin rest ->
  (forall y, In y items -> y <= top) -> forall some, In some rest ->
  exists heads tails, bin = heads ++ tails /\
    (length heads = places \/ room < sum heads + top) /\
    (forall y other, In y heads -> In other rest -> other <= y) /\
    (forall y other, In y tails -> In other rest -> y <= other).
Proof.
  induction 1 as [places room items Hcloses | places room head others bin rest _ Hfits Hgreatest Hnext IH
                 | places room others tail head bin rest Hhead Hrefuses Hfits Hleast Hnext _]; intros Htop some Hsome.
  - exists [], []. repeat split; try easy. destruct Hcloses as [->|Hmisfit]; [now left|right].
    specialize (Hmisfit _ Hsome). specialize (Htop _ Hsome). simpl. lia.
  - destruct IH with some as (heads & tails & -> & Hstop & Hheads & Htails); auto with datatypes.
    exists (head :: heads), tails. repeat split; auto.
    + rewrite sum_cons. cbn [length]. lia.
    + intros y other [<-|Hin] Hother; auto. now apply Hgreatest, (rest_in_items Hnext).
  - pose proof (Tail _ _ _ _ _ _ _ _ Hhead Hrefuses Hfits Hleast Hnext) as Hfill. apply Nat.leb_gt in Hrefuses.
    exists [], (tail :: bin). repeat split; try easy.
    + right. apply Htop in Hhead. simpl. lia.
    + exact (only_tails Hfill head Hhead Hrefuses).
Qed.

(** * All bins *)

(* [Run rule C k least items n z]: [n] bins are closed, and the last starts with [z]. After its first item, each closed bin
   gets at least [least] more. *)
Inductive Run rule C k least : list nat -> nat -> nat -> Prop :=
| Last head others : sorted (head :: others) -> Run rule C k least (head :: others) 0 head
| Closed head others bin rest n z :
    head <= C -> (forall y, In y others -> y <= head) -> sorted others ->
    Fill rule (k - 1) (C - head) others bin rest -> least <= length bin ->
    Run rule C k least rest n z ->
    Run rule C k least (head :: others) (S n) z.

Lemma run_facts {rule C k least items n z} : Run rule C k least items n z -> In z items /\ sorted items.
Proof.
  induction 1 as [| head others bin rest n z _ Hgreatest Hsorted Hfill _ _ [Hz _]]; simpl; auto.
  apply (rest_in_items Hfill) in Hz. auto.
Qed.

Lemma pack_is_Run rule C k : is_safe rule -> 1 <= k -> forall most items, length items <= most -> instance C items ->
  let bins := pack rule C k most items in
  packing C k items bins /\
  (items = [] /\ bins = [] \/ exists n z, Run rule C k 0 items n z /\ length bins = S n).
Proof.
  intros Hsafe Hk. induction most as [|most IH]; intros [|head others] Hmost (HC & Hsorted & Hsizes);
    simpl in Hmost; try lia; try (repeat split; simpl; now auto).
  simpl. destruct (fill _ _ _ _) as [bin rest] eqn:Hfill. pose proof Hsorted as [Hgreatest Hothers].
  apply fill_is_Fill in Hfill; auto. assert (head <= C) by auto with datatypes.
  destruct (IH rest) as [[Hsame Hvalid] Hrun].
  { apply fill_keeps_length in Hfill. lia. }
  { repeat split; eauto using fill_keeps_order. intros y Hin%(rest_in_items Hfill). auto with datatypes. }
  split; [split|right].
  - simpl. now rewrite Hsame, (fill_keeps_items Hfill).
  - constructor; auto. apply fill_fits in Hfill. split; rewrite ?sum_cons; simpl; lia.
  - destruct Hrun as [[-> ->]|(n & z & Hrun & Hlength)].
    + exists 0, head. split; auto. now constructor.
    + exists (S n), z. split; [apply Closed with bin rest; auto; lia | simpl; lia].
Qed.

Theorem pack_is_valid rule C k most items : is_safe rule -> 1 <= k -> length items <= most -> instance C items ->
  packing C k items (pack rule C k most items).
Proof. intros. now apply pack_is_Run. Qed.
