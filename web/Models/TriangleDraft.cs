using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Models;

/// <summary>A triangle and the settings of its chain ladder while they are edited.</summary>
public sealed class TriangleDraft
{
    /// <summary>Its file, columns and cells. A spec that names a file has no cells until that file is chosen.</summary>
    public Triangle Table { get; set; } = new();

    public bool IsIncremental { get; set; }

    /// <summary>"volume" or "simple"; empty for the default.</summary>
    public string Average { get; set; } = "";

    public int? Last { get; set; }

    public IReadOnlyList<SelectedLink> Selected { get; set; } = [];

    public double? Tail { get; set; }

    internal bool HasCells => Table.Cells.Count > 0;

    public static TriangleDraft Of(Triangle triangle) =>
        new()
        {
            Table = triangle.Without("incremental", "average", "last", "selected", "tail"),
            IsIncremental = triangle.Incremental,
            Average = triangle.Average,
            Last = triangle.Last.If(triangle.Last != 0),
            Selected = [.. triangle.Selected],
            Tail = triangle.Tail.If(triangle.HasTail),
        };

    public Triangle ToMessage()
    {
        var triangle = new Triangle(Table)
        {
            Incremental = IsIncremental,
            Average = Average,
            Last = Last ?? 0,
            Selected = { Selected },
        };
        Tail.IfGiven(tail => triangle.Tail = tail);
        return triangle;
    }
}
