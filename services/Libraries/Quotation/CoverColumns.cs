using System.Collections.Immutable;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;

namespace Ratebook.Quotation;

/// <summary>The names of the first day of cover and of its end.</summary>
/// <param name="Start">The first day.</param>
/// <param name="End">The last day.</param>
/// <param name="EndExclusive">The end is the first day without cover instead.</param>
internal sealed record DateColumns(string Start, string End, bool EndExclusive)
{
    /// <summary>Serves with any tariff. Its names and meaning are those of a single quote's fields.</summary>
    public static DateColumns Standard { get; } = new("start_date", "end_date", EndExclusive: false);
}

/// <summary>A name under which a risk may give its exposure, and the unit that it then has.</summary>
internal sealed record ExposureColumn(string Name, ExposureUnit Unit);

/// <summary>The names under which a risk may state its length of cover, in a file and in a single quote alike.</summary>
internal sealed class CoverColumns
{
    public const string StandardExposure = "exposure";

    // Dates and a rounded exposure describe the same cover if they are within about three days.
    private const double ToleranceYears = 0.01;

    public CoverColumns(Tariff tariff)
    {
        OwnExposure = tariff.ExposureColumn.Length > 0 ? tariff.ExposureColumn : null;
        if (tariff.StartColumn.Length > 0)
        {
            OwnDates = new DateColumns(tariff.StartColumn, tariff.EndColumn, tariff.EndExclusive);
        }

        var unit = ExposureUnit.Parse(tariff.ExposureUnit, "exposure_unit");
        tariff.Require(
            OwnExposure is not null || unit == ExposureUnit.Years,
            "an exposure unit needs an exposure column"
        );
        ExposureColumn Column(string name, ExposureUnit unit) =>
            new(FieldNamed(tariff, name)?.ColumnName() ?? name, unit);

        Exposures = OwnExposure is null ? [] : [Column(OwnExposure, unit)];
        if (!StandardNameMeansSomethingElse(tariff))
        {
            Exposures = Exposures.Add(Column(StandardExposure, ExposureUnit.Years));
        }
    }

    /// <summary>The exposure column of the tariff's portfolio.</summary>
    public string? OwnExposure { get; }

    /// <summary>The date columns of the tariff's portfolio.</summary>
    public DateColumns? OwnDates { get; }

    /// <summary>The names of the exposure, in order of preference. One that is also a field is spelt as the field is.</summary>
    public ImmutableArray<ExposureColumn> Exposures { get; }

    public bool HasOwnColumns => OwnExposure is not null || OwnDates is not null;

    public static bool Agree(double years, double otherYears) => Math.Abs(years - otherYears) <= ToleranceYears;

    private static RatingField? FieldNamed(Tariff tariff, string name) =>
        tariff.AllFields().FirstOrDefault(field => field.Reads(name));

    // A rating factor may be called "exposure" without being years of cover.
    private bool StandardNameMeansSomethingElse(Tariff tariff) =>
        FieldNamed(tariff, StandardExposure) is { } field && (HasOwnColumns || field.Kind == FieldKind.Categorical);
}
