namespace JoinGen.Compiler.Tests.Reference;

/// <summary>A net is one object whose rules come and go, and stand in the order of attachment.</summary>
internal sealed class ModelNet : ModelObject, INet
{
    private readonly JoinClass whole;
    private readonly List<int> attached = [];
    private readonly HashSet<int> everAttached = [];

    public ModelNet(JoinNet net, Coverage coverage)
        : base(net.Whole, coverage)
    {
        whole = net.Whole;
        Update(Coverage.WokenByDetaching);
    }

    public static bool NeedsAttach(JoinClass type, Channel channel) => OwnerToAttach(type, channel) is not null;

    public void Attach(int index)
    {
        if (!attached.Contains(index))
        {
            attached.Add(index);
            everAttached.Add(index);
            Update(Coverage.WokenByAttaching);
        }
    }

    public void Detach(int index)
    {
        attached.Remove(index);
        Update(Coverage.WokenByDetaching);
    }

    protected override bool LacksAttachment(Channel channel) =>
        OwnerToAttach(whole, channel) is int owner && !(channel.Replies ? attached.Contains(owner) : everAttached.Contains(owner));

    private static int? OwnerToAttach(JoinClass type, Channel channel) => channel.IsOpen || channel.Kind == ChannelKind.State ? null
        : Array.Find(type.Rules, rule => rule.NamesOpenChannel && rule.Atoms.Any(atom => atom.Channel == channel))?.Owner;

    private void Update(string cause) =>
        Use(new([.. whole.Rules.OrderBy(rule => attached.IndexOf(rule.Owner))]) { Counts = rule => !rule.NamesOpenChannel || attached.Contains(rule.Owner) }, cause);
}
