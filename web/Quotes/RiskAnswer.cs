using Ratebook.Protos.Rates.V1;

namespace Ratebook.Web.Quotes;

/// <summary>What a risk states for one column of a tariff: a level, a number or a date.</summary>
public sealed class RiskAnswer(RatingField input)
{
    public const string Yes = "yes";
    public const string No = "no";

    private List<string>? choices;

    public RatingField Field { get; private set; } = input;

    public string Level { get; set; } = DefaultLevel(input);

    public double? Number { get; set; }

    public DateOnly? Date { get; set; }

    public bool IsYes
    {
        get => Level == Yes;
        set => Level = value ? Yes : No;
    }

    /// <summary>The column whose unknown levels this helps to price. Null for an answer that every risk must give.</summary>
    public string? StandsInFor { get; set; }

    public bool IsLevel => Field.Kind is FieldKind.Categorical or FieldKind.Text;

    public bool IsDate => Field.Kind == FieldKind.Date;

    /// <summary>A level that is not among the choices may have a price too.</summary>
    public bool TakesOtherLevels =>
        Field.Fallback is not null || Field.OtherLevel != "" || Field.Kind == FieldKind.Text;

    /// <summary>Its name in a link and in a refusal.</summary>
    public string Key => KeyOf(Field.Name);

    /// <summary>As a service or a link takes it.</summary>
    public string Text =>
        this switch
        {
            { Field.Role: FieldRoles.Cover } => IsYes ? Yes : No,
            { IsLevel: true } => Level ?? "",
            { IsDate: true } => Locale.Iso(Date),
            _ => Links.Text(Number),
        };

    /// <summary>An empty rating field is sent, and may be a level. Sent to a rule, an empty text would pass for an answer.</summary>
    public bool IsLeftOut => Text == "" && (StandsInFor is not null || Field.Role != FieldRoles.Rating);

    /// <summary>Each level, and after a group's name its members. Levels to fall back on are not for people to choose.</summary>
    public List<string> Choices =>
        choices ??= [
            .. Field
                .Levels.Except(Field.Groups.Select(group => group.Name))
                .Except(Field.Fallback?.Levels.Select(fallback => fallback.Level) ?? [])
                .Union(Field.Groups.SelectMany(group => group.Levels.Prepend(group.Name))),
        ];

    public static string KeyOf(string column) => "risk." + column;

    /// <summary>Answers as the tariff's base risk does, with every cover. What that risk lacks stays empty.</summary>
    public void SetToBase(DateOnly start)
    {
        if (StandsInFor is not null)
        {
            return;
        }

        Level = Field.Role == FieldRoles.Cover ? Yes : Field.BaseLevel;
        Number = Field.Reference.If(Field.Role == FieldRoles.Rating);
        Date = IsDate && Field.Reference > 0 ? start.AddYears(-(int)Field.Reference) : null;
    }

    /// <summary>Takes its value from a link. One that cannot be read leaves it empty, and is refused.</summary>
    public void Read(string text)
    {
        Level = text == "" ? DefaultLevel(Field) : text;
        Number = null;
        Date = null;
        if (Field.Role == FieldRoles.Cover)
        {
            Links.RequireReadable(text is Yes or No or "", text, Key);
        }
        else if (IsDate)
        {
            Date = Links.Date(text, Key);
        }
        else if (!IsLevel)
        {
            Number = Links.Number(text, Key);
        }
    }

    public bool IsLike(RiskAnswer other) => Key == other.Key && IsLevel == other.IsLevel && IsDate == other.IsDate;

    /// <summary>Keeps what was typed, as the answer to the same question of another version.</summary>
    public void MoveTo(RiskAnswer question)
    {
        Field = question.Field;
        StandsInFor = question.StandsInFor;
        choices = null;
    }

    // The form shows the deductible or the level that the tariff would assume.
    private static string DefaultLevel(RatingField field) => field.IsOptional ? field.BaseLevel : "";
}
