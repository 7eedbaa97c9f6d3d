using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

public enum DevelopmentSource
{
    None,
    Factors,
    Triangle,
}

/// <summary>A product's or a cover's development while it is edited.</summary>
public sealed class DevelopmentDraft
{
    public Development Unedited { get; init; } = new();

    public DevelopmentSource Source { get; set; }

    public IReadOnlyList<PeriodValue> Cost { get; set; } = [];

    public IReadOnlyList<PeriodValue> Claims { get; set; } = [];

    public TriangleDraft Triangle { get; init; } = new();

    public static DevelopmentDraft Of(Development? development) =>
        new()
        {
            Unedited = development.Without("cost", "claims", "triangle"),
            Source = development switch
            {
                null => DevelopmentSource.None,
                { Triangle: null } => DevelopmentSource.Factors,
                _ => DevelopmentSource.Triangle,
            },
            Cost = [.. development?.Cost ?? []],
            Claims = [.. development?.Claims ?? []],
            Triangle = TriangleDraft.Of(development?.Triangle ?? new()),
        };

    /// <param name="key">Its key in the spec, such as "development".</param>
    public Development? ToMessage(string key)
    {
        switch (Source)
        {
            case DevelopmentSource.Factors:
                InputException.Unless(Cost.Count + Claims.Count > 0, "Give the development factors.", $"{key}.cost");
                return new Development(Unedited) { Cost = { Cost }, Claims = { Claims } };
            case DevelopmentSource.Triangle:
                InputException.Unless(
                    Triangle.HasCells || Triangle.Table.File != "",
                    "Choose the triangle's file.",
                    key
                );
                return new Development(Unedited) { Triangle = Triangle.ToMessage(), Claims = { Claims } };
            default:
                return null;
        }
    }
}
