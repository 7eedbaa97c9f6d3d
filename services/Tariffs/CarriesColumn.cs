using FluentMigrator;

namespace Ratebook.Tariffs;

/// <summary>Marks the publications that carry experience over. Those of earlier releases left it behind.</summary>
[Migration(4)]
public sealed class CarriesColumn : ForwardOnlyMigration
{
    public override void Up() => Alter.Table("tariff_publications").AddColumn("carries").AsInt64().WithDefaultValue(0);
}
