using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Scoring;

/// <summary>Completes the column roles of a portfolio with what a tariff needs to be scored on it.</summary>
public static class ScoringRoles
{
    /// <summary>A checked spec with the tariff's covers, deductibles and derived factors.</summary>
    public static Spec For(Tariff tariff, Spec given)
    {
        var roles = given.Clone();
        if (tariff.Spec is { } fitted && roles.Factors.Count == 0)
        {
            roles.Factors.Add(fitted.Factors.Where(rule => rule.IsDerived()));
        }

        if (tariff.Covers.Count == 0)
        {
            roles.Deductible ??= roles.Covers.Count == 0 ? tariff.Spec?.Deductible : null;
            return SpecRules.Checked(roles);
        }

        if (roles.Claims is null)
        {
            throw new InputException(
                "The tariff has covers, so it is scored on a claims file that tells each claim's type.",
                "claims"
            );
        }

        var product = new Spec
        {
            Version = roles.Version,
            Policies = roles.Policies,
            Claims = roles.Claims,
            Factors = { roles.Factors },
            Holdout = roles.Holdout,
            Covers = { tariff.Covers.Select(cover => SortingOf(cover, roles, tariff.Spec)) },
        };
        if (product.Claims.Type.Length == 0)
        {
            product.Claims.Type = tariff.Spec?.Claims.Type ?? "";
        }

        return SpecRules.Checked(product);
    }

    /// <summary>The columns of a policy file that a tariff may read, and that fitting it again would.</summary>
    public static IEnumerable<string> ColumnsOf(Tariff tariff)
    {
        var product = new CheckedProduct(tariff);
        var records = product.Covers.SelectMany(cover => cover.Rates.HistoryColumns).SelectMany(names => names.Names);
        var ofSpec = tariff.Spec is { } spec
            ? spec.RatingColumns().Concat(spec.InputColumns()).Concat(spec.ProductColumns())
            : [];
        return
        [
            .. product.Inputs.SelectMany(field => field.ColumnNames()),
            .. records,
            .. ofSpec,
            DateColumns.Standard.Start,
        ];
    }

    private static CoverSpec SortingOf(RatedCover cover, Spec roles, Spec? fitted) =>
        new()
        {
            Name = cover.Name,
            Types_ = { cover.Types_ },
            Held = cover.Held,
            Deductible = (roles.FindCover(cover.Name) ?? fitted?.FindCover(cover.Name))?.Deductible,
        };
}
