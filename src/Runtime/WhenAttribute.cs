namespace JoinGen;

/// <summary>Makes a method a rule: it runs as soon as the pending messages fit its pattern, and takes them in one atomic step.</summary>
/// <example><c>[When("Placed(id, order) &amp; Paid(id, payment)")]</c></example>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true, Inherited = false)]
public sealed class WhenAttribute : Attribute
{
    /// <summary>Declares a rule.</summary>
    /// <param name="pattern">The pattern, whole or in parts that are joined with <c>&amp;</c>.</param>
    public WhenAttribute(params string[] pattern) => Pattern = pattern;

    /// <summary>The parts of the pattern, as written.</summary>
    public IReadOnlyList<string> Pattern { get; }

    /// <summary>Among the rules that fit, a higher priority wins before any other comparison. The default is 0.</summary>
    public int Priority { get; set; }

    /// <summary>Whether this short rule runs on the thread that completed the match, and not on the thread pool.</summary>
    public bool Inline { get; set; }
}
