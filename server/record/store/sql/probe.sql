-- Leaves nothing behind, but commits like any write: so not on a full disk, nor while a synchronous
-- replica is away. It needs no table of ours, since it comes before the migrations.
CREATE TEMPORARY TABLE probe () ON COMMIT DROP
