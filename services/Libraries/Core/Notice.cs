namespace Ratebook.Core;

/// <summary>A warning that goes with a result: a stable code for programs and a message for people.</summary>
public sealed record Notice(string Code, string Message);
