"""Format 2: a long import is stored in several transactions, and is hidden until its last."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "staging",
        sa.Column("last", sa.Integer, primary_key=True),
        sa.Column("first", sa.Integer, nullable=False),
        sa.Column("batch", sa.String, nullable=False),
        sa.Column("touched", sa.Integer, nullable=False),
        sa.Column("published", sa.Integer),
    )
    op.execute("DROP TRIGGER IF EXISTS entry_no_delete")
    op.execute(
        "CREATE TRIGGER entry_no_delete BEFORE DELETE ON entry "
        "WHEN NOT EXISTS (SELECT 1 FROM staging WHERE published IS NULL AND OLD.seq BETWEEN first AND last) "
        "BEGIN SELECT RAISE(ABORT, 'a logbook is only ever added to'); END"
    )
