using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Quotes;

/// <summary>What a risk must state. Several fields of a tariff may read one column, which a person gives once.</summary>
internal static class RiskInputs
{
    /// <summary>One field for each column, under the column's name.</summary>
    public static List<RatingField> Inputs(this DescribeTariffResponse tariff)
    {
        List<RatingField> inputs =
        [
            .. tariff.Fields.GroupBy(ColumnOf, StringComparer.OrdinalIgnoreCase).Select(InputOf),
        ];
        var byLabel = inputs.ToLookup(input => input.Label);
        foreach (var input in inputs)
        {
            var isOfCover = input.Role is FieldRoles.Option or FieldRoles.Scale or FieldRoles.History;
            if (isOfCover || byLabel[input.Label].Count() > 1)
            {
                NameCover(input, tariff);
            }

            if (input is { Role: FieldRoles.Cover or FieldRoles.Rule, Levels: [RiskAnswer.No, RiskAnswer.Yes] })
            {
                input.Labels[RiskAnswer.No] = "No";
                input.Labels[RiskAnswer.Yes] = "Yes";
            }
        }

        return inputs;
    }

    /// <summary>The fields whose labels a quote needs: those that a risk gives, and those that follow from them.</summary>
    public static IEnumerable<RatingField> Labelled(this DescribeTariffResponse tariff) =>
        tariff.IsProduct() ? [.. tariff.Inputs(), .. tariff.LineFields] : tariff.Fields;

    /// <summary>It asks for more than its rating fields, or for other things.</summary>
    public static bool IsProduct(this DescribeTariffResponse tariff) =>
        tariff.Covers.Count > 0
        || tariff.LineFields.Count > 0
        || tariff.Fields.Any(field =>
            field.Role != FieldRoles.Rating || field.Kind is FieldKind.Date or FieldKind.Text
        );

    /// <summary>A blank answer for each input, and after it those that price a level which it does not know.</summary>
    public static List<RiskAnswer> Questions(this DescribeTariffResponse tariff)
    {
        // The form has the first day of cover already.
        var inputs = tariff.Inputs().FindAll(input => input.Role != FieldRoles.Start);
        var asked = inputs.Select(input => Cells.NameKey(input.Name)).ToHashSet();
        var answers = new List<RiskAnswer>();
        foreach (var input in inputs)
        {
            answers.Add(new RiskAnswer(input));
            foreach (var field in FallbackInputs(input.Fallback))
            {
                if (asked.Add(Cells.NameKey(field.Name)))
                {
                    field.Covers.Add(input.Covers);
                    answers.Add(new RiskAnswer(field) { StandsInFor = input.Name });
                }
            }
        }

        return answers;
    }

    // "Deductible" becomes "Own damage deductible".
    private static void NameCover(RatingField input, DescribeTariffResponse tariff)
    {
        if (input is { Covers: [var name], Label: [var initial, .. var rest] })
        {
            var cover = tariff.Covers.First(offered => offered.Name == name);
            input.Label = $"{cover.Label} {char.ToLowerInvariant(initial)}{rest}";
        }
    }

    private static IEnumerable<RatingField> FallbackInputs(Fallback? fallback)
    {
        if (fallback is { ParentColumn: not "" })
        {
            var parents = fallback.Levels.Select(level => level.Parent).Where(parent => parent != "");
            yield return new RatingField
            {
                Name = fallback.ParentColumn,
                Kind = FieldKind.Categorical,
                Levels = { parents.Distinct() },
            };
        }

        if (fallback is { LongitudeColumn: not "" })
        {
            yield return new RatingField { Name = fallback.LongitudeColumn, Kind = FieldKind.Numeric };
            yield return new RatingField { Name = fallback.LatitudeColumn, Kind = FieldKind.Numeric };
        }
    }

    private static string ColumnOf(RatingField field) => field.Column.Length > 0 ? field.Column : field.Name;

    private static RatingField InputOf(IGrouping<string, RatingField> fields)
    {
        // A number serves every field of the column, while one field's group means nothing to another.
        // A field with a level for all other values does not list them, so it is the last choice.
        var first = fields
            .OrderBy(field => field.Kind == FieldKind.Categorical)
            .ThenBy(field => field.OtherLevel != "")
            .First();
        var label = fields.OrderBy(field => field.Column.Length).FirstOrDefault(field => field.Label != "")?.Label;
        var input = new RatingField(first) { Name = fields.Key, Label = label ?? "" };
        if (input.Kind == FieldKind.Categorical && fields.Count() > 1)
        {
            input.Levels.Clear();
            input.Groups.Clear();
            input.Levels.Add(first.Levels.SelectMany(level => Members(first, level)));
            input.BaseLevel = Members(first, first.BaseLevel).First();
        }

        return input;
    }

    private static IEnumerable<string> Members(RatingField field, string level) =>
        field.Groups.Where(group => group.Name == level).SelectMany(group => group.Levels).DefaultIfEmpty(level);
}
