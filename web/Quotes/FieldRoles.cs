namespace Ratebook.Web.Quotes;

/// <summary>Why a tariff asks for a value, as the Quoting service describes it.</summary>
internal static class FieldRoles
{
    public const string Rating = "";
    public const string Cover = "cover";
    public const string Option = "option";
    public const string Rule = "rule";
    public const string Renewal = "renewal";
    public const string Scale = "scale";
    public const string History = "history";
    public const string Start = "start";
}
