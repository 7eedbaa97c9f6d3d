using FluentMigrator;

namespace Ratebook.Credibility.Store;

/// <summary>Keeps whose request id a record has. Earlier records have no owner, so anyone's retry finds them.</summary>
[Migration(3)]
public sealed class LedgerOwnerColumn : ForwardOnlyMigration
{
    public override void Up() =>
        Alter.Table("scheme_ledger").AddColumn("owner").AsString(int.MaxValue).WithDefaultValue("");
}
