using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Globalization;
using Ratebook.Pricing;
using Ratebook.Protos.Rates.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>Lists what a risk gives for a product, with one field for each column, so that a form can ask for it.</summary>
internal sealed class InputFields
{
    public const string CoverRole = "cover";
    public const string OptionRole = "option";
    public const string RuleRole = "rule";
    public const string RenewalRole = "renewal";
    public const string ScaleRole = "scale";
    public const string HistoryRole = "history";
    public const string StartRole = "start";

    // A longer lookup table is typed into, and shows only some examples.
    private const int MaxKeysListed = 200;
    private const int ExampleKeys = 5;

    private readonly CheckedProduct product;
    private readonly OrderedDictionary<string, RatingField> byColumn = [];

    private InputFields(CheckedProduct product) => this.product = product;

    public static ImmutableArray<RatingField> Of(CheckedProduct product)
    {
        var fields = new InputFields(product);
        foreach (var cover in product.Covers)
        {
            fields.AddCover(cover);
        }

        fields.AddRules();
        if (product.Message.Renewal is { } renewal)
        {
            fields.Add(Optional(renewal.Previous, FieldKind.Numeric, RenewalRole, "Last year's premium"), cover: null);
        }

        return [.. fields.byColumn.Values];
    }

    /// <summary>The rating fields that a risk gives under another name, or that follow from what it gives.</summary>
    public static IEnumerable<RatingField> NotAmongInputs(CheckedProduct product) =>
        product.Message.AllFields().ExceptBy(product.Inputs.Select(input => input.Name), field => field.Name);

    /// <summary>Empty if the product spells one name in two ways, since a risk could then match only one of them exactly.</summary>
    public static FrozenSet<string> ExactNames(CheckedProduct product)
    {
        var rates = product.Covers.Select(cover => cover.Rates).ToList();
        var names = product.Inputs.SelectMany(field => field.ColumnNames()).ToHashSet();
        var keys = names.Select(Cells.NameKey).ToHashSet();
        string[] asked =
        [
            .. rates.SelectMany(cover => cover.Message.Fields).SelectMany(field => field.ColumnNames()),
            .. rates.SelectMany(cover => cover.HistoryColumns).SelectMany(history => history.Names),
            .. rates.Select(cover => cover.Plan.Scale?.Column ?? ""),
            .. product.Covers.Select(cover => cover.Held),
            .. product.Derivations.All.SelectMany(derivation => derivation.Columns),
            .. product.Rules.Rules.SelectMany(rule => rule.Conditions).Select(condition => condition.Column),
            .. product.Term.Exposures.Select(exposure => exposure.Name),
            product.Message.Renewal?.Previous ?? "",
            product.Message.StartColumn,
            product.Message.EndColumn,
            DateColumns.Standard.Start,
            DateColumns.Standard.End,
        ];
        var hasOneSpelling =
            keys.Count == names.Count && asked.All(name => names.Contains(name) || !keys.Contains(Cells.NameKey(name)));
        return hasOneSpelling ? names.ToFrozenSet() : [];
    }

    // A tariff has labels only for its rating fields. Any other column is put in words: date_of_birth is "Date of birth".
    private static string InWords(string column) =>
        column.Replace('_', ' ').Trim() is [var initial, .. var rest] ? char.ToUpperInvariant(initial) + rest : column;

    private static RatingField Optional(string name, FieldKind kind, string role, string label = "") =>
        new()
        {
            Name = name,
            Kind = kind,
            Role = role,
            Label = label,
            IsOptional = true,
        };

    private static RatingField InputOf(RatingField derived, string column, FieldKind kind) =>
        new()
        {
            Name = column,
            Kind = kind,
            Role = derived.Role,
            Label = InWords(column),
        };

    private static RatingField YesOrNoField(string name, string role, string label = "") =>
        new()
        {
            Name = name,
            Kind = FieldKind.Categorical,
            Levels = { "no", "yes" },
            BaseLevel = "no",
            Role = role,
            Label = label,
        };

    private static RatingField ScaleField(BonusMalusLevels scale)
    {
        var field = Optional(scale.Column, FieldKind.Categorical, ScaleRole, "Bonus-malus level");
        field.Levels.Add(scale.Relativities.Select((_, level) => level.ToString(CultureInfo.InvariantCulture)));
        field.BaseLevel = field.Levels[scale.Entry];
        return field;
    }

    private static RatingField OptionField(RatingField rated)
    {
        var field = new RatingField(rated) { Role = OptionRole, IsOptional = rated.Option.Default.Length > 0 };
        field.Levels.Clear();
        field.Levels.Add(rated.Option.Offered);
        field.BaseLevel = field.IsOptional ? rated.Option.Default : field.Levels[0];
        return field;
    }

    private void AddCover(CheckedCover cover)
    {
        if (cover.Held.Length > 0)
        {
            Add(HeldField(cover), cover: null);
        }

        // A field with an other level is the coarse side of a two-way table, and its main field tells more.
        foreach (var field in cover.Rates.Message.Fields.OrderBy(field => field.OtherLevel.Length > 0))
        {
            if (field.Option is not null)
            {
                Add(OptionField(field), cover);
            }
            else
            {
                AddGivenOrDerived(field.Clone(), cover);
            }
        }

        if (cover.Plan.Scale is { } scale)
        {
            Add(ScaleField(scale), cover);
        }

        if (cover.Rates.Message.HistoryPrefix.Length > 0 && product.NeedsRecordOf(cover))
        {
            var names = cover.Rates.HistoryColumns[^1];
            Add(Optional(names.Years, FieldKind.Numeric, HistoryRole, "Years insured"), cover);
            Add(Optional(names.Claims, FieldKind.Numeric, HistoryRole, "Claims in those years"), cover);
            Add(Optional(names.Expected, FieldKind.Numeric, HistoryRole, "Claims expected in those years"), cover);
        }
    }

    // A rating field such as a sum insured may also tell who has the cover. It is then asked for as that field.
    private RatingField HeldField(CheckedCover cover)
    {
        var rated = product.Message.AllFields().FirstOrDefault(field => field.Reads(cover.Held));
        return rated is { Option: null } && !rated.Levels.Contains("yes")
            ? rated.Clone()
            : YesOrNoField(cover.Held, CoverRole, cover.Label);
    }

    private void AddRules()
    {
        var ownHistory = product
            .Covers[0]
            .Rates.HistoryColumns.SelectMany(names => names.Names)
            .Select(Cells.NameKey)
            .ToHashSet();
        var uses = product.Rules.Rules.SelectMany(rule =>
            rule.Conditions.Select(condition => (rule.Effect, Condition: condition))
        );
        foreach (
            var column in uses.GroupBy(use => Cells.NameKey(use.Condition.Column))
                .Where(column => !ownHistory.Contains(column.Key))
        )
        {
            var conditions = column.Select(use => use.Condition).ToList();
            var field = YesOrNoField(conditions[0].Column, RuleRole, InWords(conditions[0].Column));
            if (conditions.Exists(condition => condition.Answer is null))
            {
                field.Kind = conditions.Exists(condition => condition.Ranges.Length > 0)
                    ? FieldKind.Numeric
                    : FieldKind.Text;
                field.BaseLevel = "";
                field.Levels.Clear();
                field.Levels.Add(ListedLevels(field.Name));
            }

            field.IsOptional = column.All(use => use.Effect.IsDiscount || use.Condition.Default is not null);
            AddGivenOrDerived(field, cover: null, isNeeded: !field.IsOptional);
        }
    }

    private IEnumerable<string> ListedLevels(string column) =>
        product
            .Message.Rules.SelectMany(rule => rule.When)
            .Where(condition => Cells.NameKey(condition.Field) == Cells.NameKey(column))
            .SelectMany(condition => condition.Levels)
            .DistinctBy(Cells.LevelKey);

    private void AddGivenOrDerived(RatingField field, CheckedCover? cover, bool isNeeded = true)
    {
        var derivation = product.Derivations.Find(field.ColumnName());
        foreach (var input in derivation is null ? [field] : InputsOf(derivation, field))
        {
            input.IsOptional |= !isNeeded;
            Add(input, cover);
        }
    }

    private IEnumerable<RatingField> InputsOf(Derivation derivation, RatingField derived)
    {
        if (derivation is YearsBetween years)
        {
            var first = InputOf(derived, years.Columns[0], FieldKind.Date);
            first.Reference = derived.Reference;
            var second = years.EndsOnStartDate
                ? Optional(years.Columns[1], FieldKind.Date, StartRole, "First day of cover")
                : InputOf(derived, years.Columns[1], FieldKind.Date);
            return [first, second];
        }

        var lookup = product.Message.Derived.First(field => field.Name == derivation.Name).Lookup;
        var isListed = lookup.Keys.Count <= MaxKeysListed && !lookup.HasDefault;
        var key = InputOf(derived, derivation.Columns[0], isListed ? FieldKind.Categorical : FieldKind.Text);
        key.Levels.Add(isListed ? lookup.Keys : lookup.Keys.Take(ExampleKeys));
        key.BaseLevel = lookup.Keys[0];
        return [key];
    }

    /// <summary>The first field on a column describes it. Later ones only add who needs it.</summary>
    private void Add(RatingField field, CheckedCover? cover)
    {
        field.Name = field.ColumnName();
        field.Column = "";
        var isOfOneCover = cover is not null && (cover.Held.Length > 0 || (field.Role.Length > 0 && product.HasCovers));
        if (byColumn.TryAdd(Cells.NameKey(field.Name), field))
        {
            field.Covers.Add(isOfOneCover ? [cover!.Name] : []);
            return;
        }

        var known = byColumn[Cells.NameKey(field.Name)];
        known.IsOptional &= field.IsOptional;
        if (isOfOneCover && known.Covers.Count > 0 && !known.Covers.Contains(cover!.Name))
        {
            known.Covers.Add(cover.Name);
        }
        else if (!isOfOneCover && !field.IsOptional && known.Role.Length == 0)
        {
            known.Covers.Clear();
        }
    }
}
