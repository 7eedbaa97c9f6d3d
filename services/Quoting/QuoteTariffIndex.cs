using FluentMigrator;

namespace Ratebook.Quoting;

/// <summary>Finds one tariff's latest quotes without reading those of the others.</summary>
[Migration(5)]
public sealed class QuoteTariffIndex : ForwardOnlyMigration
{
    public override void Up() => Execute.Sql("CREATE INDEX quotes_tariff ON quotes (tariff, position)");
}
