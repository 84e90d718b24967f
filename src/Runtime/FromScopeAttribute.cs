namespace JoinGen;

/// <summary>
/// Marks a parameter of a rule that is a service. Each firing gets a scope of its own from <see cref="JoinOptions.CreateScope"/>,
/// which is disposed when the rule ends. A parameter that may be null gets null if there is no such service.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class FromScopeAttribute : Attribute;
