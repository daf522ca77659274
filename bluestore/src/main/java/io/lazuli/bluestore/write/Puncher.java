package io.lazuli.bluestore.write;

import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.ExtentMap;
import io.lazuli.bluestore.metadata.Piece;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one hole in an object and works out which blocks thereby lose their last reference. */
final class Puncher implements ExtentMap.CutListener {
  /** Blocks that nothing refers to any more. The caller frees or overwrites them. */
  final List<Extent> vacated = new ArrayList<>();

  /** Compressed pieces that lost a part, and whose blob may no longer be worth keeping. */
  final List<Piece> thinned = new ArrayList<>();

  private final Drafts drafts;
  private final Draft draft;

  private Puncher(Drafts drafts, Draft draft) {
    this.drafts = drafts;
    this.draft = draft;
  }

  static Puncher punch(Drafts drafts, Draft draft, int from, int to) {
    Puncher puncher = new Puncher(drafts, draft);
    draft.extents.punch(from, to, puncher);
    return puncher;
  }

  @Override
  public void cut(Piece piece, @Nullable Piece keptBefore, @Nullable Piece keptAfter) {
    draft.usage.storedBytes -= piece.length() - length(keptBefore) - length(keptAfter);
    if (piece.blob().isCompressed()) {
      cutCompressed(piece, (keptBefore == null ? 0 : 1) + (keptAfter == null ? 0 : 1));
      return;
    }
    long from = keptBefore == null ? place(piece).offset() : place(keptBefore).end();
    long to = keptAfter == null ? place(piece).end() : place(keptAfter).offset();
    if (from < to) {
      unreference(Extent.between(from, to));
    } else if (to < from) {
      // The hole lies within one checksum unit, which both ends now refer to.
      reference(Extent.between(to, from));
    }
  }

  private void cutCompressed(Piece piece, int endsKept) {
    Blob blob = piece.blob();
    if (endsKept == 0) {
      long allocatedBefore = draft.usage.allocatedBytes;
      blob.places().forEach(this::unreference);
      if (draft.usage.allocatedBytes != allocatedBefore) {
        draft.usage.compressedBytes -= blob.storedBytes();
        draft.usage.compressedOriginalBytes -= blob.contentBytes();
        return;
      }
    } else if (endsKept == 2) {
      blob.places().forEach(this::reference);
    }
    thinned.add(piece);
  }

  private void reference(Extent blocks) {
    draft.onode.mayShare = true;
    drafts.references(draft).add(blocks);
  }

  private void unreference(Extent blocks) {
    if (draft.onode.mayShare) {
      drafts.references(draft).drop(blocks, this::vacate);
    } else {
      vacate(blocks);
    }
  }

  private void vacate(Extent blocks) {
    Extent.append(vacated, blocks);
    draft.stripe.forgetBlocks(blocks);
    draft.usage.allocatedBytes -= blocks.length();
  }

  private static Extent place(Piece plain) {
    return plain.blob().places().get(0);
  }

  private static int length(@Nullable Piece piece) {
    return piece == null ? 0 : piece.length();
  }
}
