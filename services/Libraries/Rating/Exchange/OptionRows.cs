using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;

namespace Ratebook.Rating.Exchange;

/// <summary>The rows that make a field the choice of a deductible or a limit.</summary>
internal static class OptionRows
{
    public static IEnumerable<RateRow> Of(RatingField field)
    {
        if (field.Option is not { } option)
        {
            yield break;
        }

        yield return new(RateSection.Option, field.Name, option.Kind, "Less cover may not cost more");
        foreach (var level in option.Offered)
        {
            yield return new(RateSection.OnSale, field.Name) { Level = level };
        }

        if (option.Default.Length > 0)
        {
            yield return new(RateSection.OptionDefault, field.Name, Note: "For a risk that chooses none")
            {
                Level = option.Default,
            };
        }
    }

    public static void Read(ImportedFields fields, ILookup<RateSection, RateLine> sections)
    {
        foreach (var line in sections[RateSection.Option])
        {
            Declare(fields.Get(line, line.Name), line);
        }

        foreach (var line in sections[RateSection.OnSale])
        {
            var (option, level) = ChoiceOf(fields, line);
            if (option.Offered.Contains(level))
            {
                throw line.Refuse($"{level} is on sale already");
            }

            option.Offered.Add(level);
        }

        foreach (var line in sections[RateSection.Option])
        {
            if (fields.Get(line, line.Name).Definition.Option.Offered.Count == 0)
            {
                throw line.Refuse($"{Wording.Quoted(line.Name)} needs a row in the section 'on sale' for each amount");
            }
        }

        foreach (var line in sections[RateSection.OptionDefault])
        {
            var (option, level) = ChoiceOf(fields, line);
            if (option.Default.Length > 0 || !option.Offered.Contains(level))
            {
                throw line.Refuse($"{Wording.Quoted(line.Name)} can have one default, which must be on sale");
            }

            option.Default = level;
        }
    }

    private static void Declare(ImportedField field, RateLine line)
    {
        if (field.Definition.Option is not null)
        {
            throw line.Refuse($"{Wording.Quoted(field.Name)} is in the section 'option' twice");
        }

        field.Definition.Option = new FieldOption { Kind = line.Word(OptionChoice.Deductible, OptionChoice.Limit) };
        foreach (var cell in field.LevelCells)
        {
            var level = field.Level(cell.Line, cell.Text);
            if (OptionChoice.LevelOf(OptionChoice.AmountOf(level)) != level)
            {
                throw cell.Line.Refuse(
                    $"{Wording.Quoted(level)} is no plain amount, such as 2500, and not '{OptionChoice.NoLimit}'"
                );
            }
        }

        CheckOrder(field);
    }

    // The tariff's own check also covers two-way tables and extreme claims, but cannot tell the row.
    private static void CheckOrder(ImportedField field)
    {
        var kind = field.Definition.Option.Kind;
        var direction = kind == OptionChoice.Deductible ? 1 : -1;
        var fromMostCover = field
            .LevelCells.Where(cell => field.HasOwnRows && cell.Line.Section == RateSection.Relativity)
            .Select(cell => (cell.Line, Level: field.Level(cell.Line, cell.Text), StatedRate.Read(cell.Line).Value))
            .OrderBy(rate => direction * OptionChoice.AmountOf(rate.Level))
            .ToList();
        foreach (var (more, less) in fromMostCover.Zip(fromMostCover.Skip(1)))
        {
            if (less.Value > more.Value * (1 + OptionChecks.Noise))
            {
                throw less.Line.Refuse(
                    $"the {kind} {less.Level} would cost more than {more.Level}, which gives more cover"
                );
            }
        }
    }

    private static (FieldOption Option, string Level) ChoiceOf(ImportedFields fields, RateLine line)
    {
        var field = fields.Get(line, line.Name);
        if (field.Definition.Option is not { } option)
        {
            throw line.Refuse($"{Wording.Quoted(field.Name)} has no row in the section 'option'");
        }

        return (option, field.Level(line, line.Text(RateColumn.Level)));
    }
}
