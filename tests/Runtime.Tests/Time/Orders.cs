using System.Collections.Concurrent;

namespace JoinGen.Runtime.Tests.Time;

/// <summary>Orders and callers that wait for a payment, for as long as the test says.</summary>
internal sealed partial class Orders(TimeSpan patience, JoinOptions? options = null)
{
    public ConcurrentQueue<int> Shipped { get; } = new();

    public ConcurrentQueue<int> Expired { get; } = new();

    [Join] public partial void Placed(int id);
    [Join] public partial void Paid(int id);
    [Join] public partial Task<bool> Payment(int id, CancellationToken cancellationToken = default);
    [Join] public partial void Later(Action body);
    [Join] public partial void LaterInline(Action body);
    [Join] public partial void Break();

    /// <summary>Stays pending when its time has come, since nothing is ever collected.</summary>
    [Join] public partial void Shelved();
    [Join] public partial Task Collect();

    [When("Placed(id) & Paid(id)", Inline = true)]
    private void Ship(int id) => Shipped.Enqueue(id);

    [When("Placed(id) after this.patience", Inline = true)]
    private void Expire(int id) => Expired.Enqueue(id);

    [When("Payment(id) & Paid(id)")]
    private bool Confirm() => true;

    [When("Payment(_) after this.patience")]
    private bool GiveUp() => false;

    [When("Later(body) after this.patience"), When("LaterInline(body) after this.patience", Inline = true)]
    private void Run(Action body) => body();

    [When("Shelved() after this.patience & Collect()")]
    private void HandOver() { }

    [When("Break()", Inline = true)]
    private void Fail() => throw new PlannedException();
}
