namespace Ratebook.Web.Kit.Lists;

/// <summary>A column of a <see cref="Grid{T}"/>. Its text or number is what is sorted and downloaded; its content, if any, is what is shown.</summary>
public sealed class GridColumn<T> : ComponentBase
{
    [CascadingParameter]
    public Grid<T> Owner { get; set; } = null!;

    [Parameter, EditorRequired]
    public string Title { get; set; } = "";

    [Parameter]
    public Func<T, string>? Text { get; set; }

    [Parameter]
    public Func<T, double?>? Number { get; set; }

    /// <summary>As <see cref="Locale.Number"/> takes it.</summary>
    [Parameter]
    public string? Format { get; set; }

    [Parameter]
    public bool Right { get; set; }

    [Parameter]
    public RenderFragment<T>? ChildContent { get; set; }

    internal bool HasValue => Text is not null || Number is not null;

    internal string? Class => Right || Number is not null ? "number" : null;

    protected override void OnParametersSet() => Owner.Add(this);
}
